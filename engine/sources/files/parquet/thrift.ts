/** Thrift's compact protocol, in which Parquet's footers and page headers are written. What is not changed keeps its bytes. */
const [TRUE, FALSE, BYTE, I16, I32, I64, DOUBLE, BINARY, LIST, SET, STRUCT] = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12];

type Item = Buffer | ThriftStruct | { readonly type: number; readonly items: Item[] };

function varint(value: number): Buffer {
  const bytes = [];
  let rest = value;
  for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) bytes.push((rest % 0x80) + 0x80);
  return Buffer.of(...bytes, rest);
}

function bytesOf(item: Item): Buffer {
  if (Buffer.isBuffer(item)) return item;
  if (item instanceof ThriftStruct) return item.toBytes();
  return Buffer.concat([Buffer.of(0xf0 | item.type), varint(item.items.length), ...item.items.map(bytesOf)]);
}

/** Fields go by their ids, and numbers are never negative. */
export class ThriftStruct {
  readonly fields = new Map<number, { readonly type: number; readonly item: Item }>();

  number(id: number): number | undefined {
    const item = this.fields.get(id)?.item;
    return Buffer.isBuffer(item) ? new ThriftReader(item).varint() / 2 : undefined;
  }

  isFalse(id: number): boolean {
    return this.fields.get(id)?.type === FALSE;
  }

  struct(id: number): ThriftStruct | undefined {
    const item = this.fields.get(id)?.item;
    return item instanceof ThriftStruct ? item : undefined;
  }

  structs(id: number): ThriftStruct[] {
    const item = this.fields.get(id)?.item;
    return item && 'items' in item ? item.items.filter((one) => one instanceof ThriftStruct) : [];
  }

  /** A field that is new is of 64 bits. */
  setNumber(id: number, value: number): void {
    this.fields.set(id, { type: this.fields.get(id)?.type ?? I64, item: varint(value * 2) });
  }

  setStructs(id: number, items: ThriftStruct[]): void {
    this.fields.set(id, { type: LIST, item: { type: STRUCT, items } });
  }

  delete(...ids: number[]): void {
    for (const id of ids) this.fields.delete(id);
  }

  toBytes(): Buffer {
    const fields = [...this.fields].flatMap(([id, { type, item }]) => [Buffer.of(type), varint(id * 2), bytesOf(item)]);
    return Buffer.concat([...fields, Buffer.of(0)]);
  }
}

export class ThriftReader {
  readonly #bytes: Buffer;
  position = 0;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
  }

  take(count: number): Buffer {
    if (!Number.isInteger(count) || this.position + count > this.#bytes.length) throw new Error('it is damaged');
    return this.#bytes.subarray(this.position, (this.position += count));
  }

  varint(): number {
    for (let [value, factor] = [0, 1]; ; factor *= 0x80) {
      const byte = this.take(1).readUInt8();
      value += (byte & 0x7f) * factor;
      if (byte < 0x80) return value;
    }
  }

  struct(): ThriftStruct {
    const struct = new ThriftStruct();
    for (let id = 0, head; (head = this.take(1).readUInt8()) !== 0;) {
      const type = head & 0x0f;
      id = head >> 4 === 0 ? this.varint() / 2 : id + (head >> 4);
      struct.fields.set(id, { type, item: type === TRUE || type === FALSE ? this.take(0) : this.#item(type) });
    }
    return struct;
  }

  #item(type: number): Item {
    if (type === STRUCT) return this.struct();
    if (type === LIST || type === SET) {
      const head = this.take(1).readUInt8();
      const items: Item[] = [];
      for (let left = head >> 4 === 15 ? this.varint() : head >> 4; left > 0; left--)
        items.push(this.#item(head & 0x0f));
      return { type: head & 0x0f, items };
    }

    const start = this.position;
    if (type === I16 || type === I32 || type === I64) this.varint();
    else if (type === BINARY) this.take(this.varint());
    else if (type === DOUBLE || type <= BYTE) this.take(type === DOUBLE ? 8 : 1);
    else throw new Error('it is damaged');
    return this.#bytes.subarray(start, this.position);
  }
}
