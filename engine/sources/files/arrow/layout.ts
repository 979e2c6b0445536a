import { type Data, DataType } from 'apache-arrow';

type Numbers = ArrayLike<number | bigint> | undefined;

function areOffsetsSound({ length, valueOffsets, values, children: [child] }: Data): boolean {
  const offsets = valueOffsets as Numbers;
  let last = 0;
  for (let row = 0; row <= length; row++) {
    const offset = Number(offsets?.[row]);
    if (!(offset >= last)) return false;
    last = offset;
  }
  return last <= (child ?? (values as Uint8Array)).length;
}

function isSound(data: Data): boolean {
  const { length, stride, nullCount, nullBitmap, children } = data;
  const { type } = data;
  if (length === 0 || DataType.isNull(type)) return true;
  if (!(length > 0) || (nullCount > 0 && nullBitmap.length * 8 < length) || !children.every(isSound)) return false;

  if (data.valueOffsets) return areOffsetsSound(data);
  if (children.length > 0 || DataType.isStruct(type)) return children.every((child) => child.length >= length * stride);
  const count = (data.values as Numbers)?.length ?? 0;
  return DataType.isBool(type) ? count * 8 >= length : count >= length * stride;
}

/** The library believes a file's lengths and offsets, and the kernel would read past the ends of buffers by them. */
export function checkLayout(data: Data): void {
  if (!isSound(data)) throw new Error('a batch is damaged');
}
