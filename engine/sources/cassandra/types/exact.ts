/** Other SQL types for the CQL types whose usual one cannot hold every value. `spark.cassandra.exactTypes` chooses them. */
import { columnOf, valuesOf } from '../../../arrow/values.ts';
import { BIGINT, INT, STRING } from '../../../plan/types.ts';
import { formatDecimal } from '../../../values/decimal.ts';
import { varintBytes } from '../../../values/integers.ts';
import { type Codec, excerpt, fixedColumn } from './codec.ts';
import { readVarint } from './integers.ts';
import { byteSwapped } from './numbers.ts';
import { dateCodec, EPOCH_DAY } from './times.ts';
import { checkWidth, cutShort, UnfitValue } from './unfit.ts';

/** A scale can be in the billions, and beyond this one an exponent stands for the zeros. */
const LARGEST_PLAIN_SCALE = 1000;
const DECIMAL = /^([+-]?\d+)(?:\.(\d*))?(?:e([+-]?\d{1,10}))?$/i;

function asText(
  expected: string,
  print: (bytes: Buffer) => string,
  parse: (text: string) => Buffer | undefined,
): Codec {
  return {
    sql: STRING,
    decode(cells) {
      const texts = Array.from({ length: cells.count }, (_unused, index) => {
        const [start, length] = [cells.start(index), cells.length(index)];
        return length > 0 ? print(cells.bytes.subarray(start, start + length)) : null;
      });
      return columnOf(texts, STRING);
    },
    encoder(data) {
      const texts = valuesOf(data, STRING) as string[];
      return (index) => {
        const text = texts[index] ?? '';
        const bytes = parse(text);
        if (!bytes) throw new UnfitValue(`"${excerpt(text)}" is not ${expected}`);
        return bytes;
      };
    },
  };
}

function decimalText(bytes: Buffer): string {
  if (bytes.length < 4) throw cutShort();
  const [scale, unscaled] = [bytes.readInt32BE(0), readVarint(bytes, 4, bytes.length - 4)];
  return scale >= 0 && scale <= LARGEST_PLAIN_SCALE ? formatDecimal(unscaled, scale) : `${unscaled}E${-scale}`;
}

/** The scale is kept as it is written: to Cassandra, 1.5 and 1.50 are different bytes. */
function decimalBytes(text: string): Buffer | undefined {
  const [, whole, fraction = '', exponent = '0'] = DECIMAL.exec(text) ?? [];
  const scale = fraction.length - Number(exponent);
  if (whole === undefined || scale !== (scale | 0)) return undefined;

  const head = Buffer.alloc(4);
  head.writeInt32BE(scale);
  return Buffer.concat([head, varintBytes(BigInt(whole + fraction))]);
}

const days: Codec = {
  ...dateCodec,
  sql: INT,
  decode: (cells) =>
    fixedColumn(INT, 4, cells, (target, at, start, length) => {
      checkWidth(length, 4);
      target.setInt32(at, cells.view.getUint32(start) - EPOCH_DAY, true);
    }),
};

export const exactCodecs = {
  decimal: asText('a decimal number', decimalText, decimalBytes),
  varint: asText(
    'a whole number',
    (bytes) => String(readVarint(bytes, 0, bytes.length)),
    (text) => (/^[+-]?\d+$/.test(text) ? varintBytes(BigInt(text)) : undefined),
  ),
  timestamp: byteSwapped(BIGINT, 8),
  date: days,
} satisfies Record<string, Codec>;
