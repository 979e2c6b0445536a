import * as arrow from 'apache-arrow';

import { present } from '../../../errors/error.ts';
import { decimal, type DecimalType, MAX_PRECISION, typeName } from '../../../plan/types.ts';
import { varintBytes } from '../../../values/integers.ts';
import type { Cells } from './cells.ts';
import { type Codec, excerpt, fixedColumn, valuesView } from './codec.ts';
import { readVarint } from './integers.ts';
import { cutShort, UnfitValue } from './unfit.ts';

/** The number `unscaled` times ten to the power of minus `scale`. */
interface Scaled {
  readonly unscaled: bigint;
  readonly scale: number;
}

const WIDTH = 16;
const LIMIT = 10n ** BigInt(MAX_PRECISION);
const WHOLE = decimal(MAX_PRECISION, 0);
const FRACTIONAL = decimal(MAX_PRECISION, 18);

export const varintCodec: Codec = {
  sql: WHOLE,
  decode: (cells) =>
    decimalColumn(WHOLE, cells, (start, length) => ({ unscaled: readVarint(cells.bytes, start, length), scale: 0 })),
  encoder(data) {
    const valueAt = reader(data);
    return (index) => {
      const whole = rescale(valueAt(index), 0);
      if (whole === undefined) throw new UnfitValue(`${show(valueAt(index))} is not a whole number`);
      return varintBytes(whole);
    };
  },
};

export const decimalCodec: Codec = {
  sql: FRACTIONAL,
  decode: (cells) =>
    decimalColumn(FRACTIONAL, cells, (start, length) => {
      if (length < 4) throw cutShort();
      return { scale: cells.view.getInt32(start), unscaled: readVarint(cells.bytes, start + 4, length - 4) };
    }),
  encoder(data) {
    const valueAt = reader(data);
    return (index) => {
      const { unscaled, scale } = valueAt(index);
      return Buffer.concat([Buffer.of(0, 0, 0, scale), varintBytes(unscaled)]);
    };
  },
};

function decimalColumn(type: DecimalType, cells: Cells, read: (start: number, length: number) => Scaled): arrow.Data {
  return fixedColumn(type, WIDTH, cells, (target, at, start, length) => {
    const value = read(start, length);
    const unscaled = rescale(value, type.scale);
    if (unscaled === undefined) throw new UnfitValue(`${show(value)} does not fit ${typeName(type)} exactly`);
    target.setBigUint64(at, BigInt.asUintN(64, unscaled), true);
    target.setBigInt64(at + 8, unscaled >> 64n, true);
  });
}

function reader(data: arrow.Data): (index: number) => Scaled {
  const values = valuesView(data);
  const scale = present(arrow.DataType.isDecimal(data.type) ? data.type.scale : undefined, 'scale of a decimal column');
  return (index) => ({
    unscaled: (values.getBigInt64(index * WIDTH + 8, true) << 64n) | values.getBigUint64(index * WIDTH, true),
    scale,
  });
}

/** The same number at another scale, or nothing if that would lose a digit or take more than 38. */
function rescale({ unscaled, scale }: Scaled, wanted: number): bigint | undefined {
  if (unscaled === 0n) return 0n;

  // A scale can be in the billions, so the hopeless cases go before any power of ten is computed.
  const shift = wanted - scale;
  if (shift > MAX_PRECISION || (shift < 0 && -shift > String(unscaled).length)) return undefined;

  const factor = 10n ** BigInt(Math.abs(shift));
  if (shift < 0 && unscaled % factor !== 0n) return undefined;
  const result = shift < 0 ? unscaled / factor : unscaled * factor;
  return -LIMIT < result && result < LIMIT ? result : undefined;
}

function show({ unscaled, scale }: Scaled): string {
  const sign = unscaled < 0n ? '-' : '';
  const digits = String(unscaled).slice(sign.length);
  if (scale === 0) return sign + excerpt(digits);
  if (scale < 0 || scale > MAX_PRECISION) return `${sign}${excerpt(digits)}E${-scale}`;

  const padded = digits.padStart(scale + 1, '0');
  return sign + excerpt(`${padded.slice(0, -scale)}.${padded.slice(-scale)}`);
}
