/**
 * One value as the engine holds it; its `DataType` says how to read it.
 *
 * | type | form |
 * | --- | --- |
 * | tinyint, smallint, int, float, double | number |
 * | date | number of days since 1970 |
 * | bigint | bigint |
 * | decimal | bigint, unscaled |
 * | timestamp, timestamp_ntz | bigint of microseconds since 1970 |
 * | time | bigint of nanoseconds since midnight |
 * | year_month_interval | number of months |
 * | day_time_interval | bigint of microseconds |
 * | calendar_interval | `[months, days, microseconds]`: two numbers and a bigint |
 * | variant | string |
 * | array, struct | array of the elements or fields |
 * | map | array of `[key, value]` |
 */
export type Value = null | boolean | number | bigint | string | Uint8Array | readonly Value[];
