import { BIGINT, DATE, TIMESTAMP } from '../../../plan/types.ts';
import { type Codec, fixedColumn, valuesView } from './codec.ts';
import { byteSwapped } from './numbers.ts';
import { checkWidth, UnfitValue } from './unfit.ts';

/** What the kernel holds: 64 bits of microseconds, from the first whole day that they reach. */
const MIN_MILLISECONDS = -9_223_372_022_400_000n;
const MAX_MILLISECONDS = 9_223_372_036_854_775n;
/** The kernel takes the day counts beyond this for infinities. */
const MAX_DAYS = 2 ** 31 - 2;
/** CQL counts days without a sign, and gives this number to 1970-01-01. */
export const EPOCH_DAY = 2 ** 31;
const NANOSECONDS_PER_DAY = 86_400_000_000_000n;

export const timestampCodec: Codec = {
  sql: TIMESTAMP,
  decode: (cells) =>
    fixedColumn(TIMESTAMP, 8, cells, (target, at, start, length) => {
      checkWidth(length, 8);
      const milliseconds = cells.view.getBigInt64(start);
      if (milliseconds < MIN_MILLISECONDS || milliseconds > MAX_MILLISECONDS) {
        throw new UnfitValue(`the timestamp ${milliseconds} ms from 1970 is beyond the range of TIMESTAMP`);
      }
      target.setBigInt64(at, milliseconds * 1000n, true);
    }),
  encoder(data) {
    const values = valuesView(data);
    return (index) => {
      const microseconds = values.getBigInt64(index * 8, true);
      if (microseconds % 1000n !== 0n) {
        throw new UnfitValue(
          `Cassandra keeps whole milliseconds, and the timestamp ${microseconds} µs from 1970 is finer`,
        );
      }
      const bytes = Buffer.allocUnsafe(8);
      bytes.writeBigInt64BE(microseconds / 1000n);
      return bytes;
    };
  },
};

export const dateCodec: Codec = {
  sql: DATE,
  decode: (cells) =>
    fixedColumn(DATE, 4, cells, (target, at, start, length) => {
      checkWidth(length, 4);
      const days = cells.view.getUint32(start) - EPOCH_DAY;
      if (Math.abs(days) > MAX_DAYS)
        throw new UnfitValue(`the date ${days} days from 1970 is beyond the range of DATE`);
      target.setInt32(at, days, true);
    }),
  encoder(data) {
    const values = valuesView(data);
    return (index) => {
      const bytes = Buffer.allocUnsafe(4);
      bytes.writeUInt32BE(values.getInt32(index * 4, true) + EPOCH_DAY);
      return bytes;
    };
  },
};

const nanoseconds = byteSwapped(BIGINT, 8);

/** Cassandra stores any 64 bits that it is sent as a time, and its drivers then fail to read the row. */
export const timeCodec: Codec = {
  ...nanoseconds,
  encoder(data) {
    const encode = nanoseconds.encoder(data);
    return (index) => {
      const bytes = encode(index);
      const value = bytes.readBigInt64BE();
      if (value < 0n || value >= NANOSECONDS_PER_DAY) throw new UnfitValue(`${value} ns is not a time of day`);
      return bytes;
    };
  },
};
