/** Dates, timestamps, times and intervals. A format is one of Java's patterns, such as `yyyy-MM-dd`. */
import { RingsideError } from '../../errors/error.ts';
import { withUnit } from '../../sql/time-units.ts';
import { Column, type ColumnOrName } from '../columns/column.ts';
import { call, callSyntax, constant, ofNone, ofOne, type Operand, taking, type Text, withConstants } from './shapes.ts';

const USUAL_FORMAT = 'yyyy-MM-dd HH:mm:ss';

export const now = ofNone('now');
export const current_timestamp = ofNone('current_timestamp');
export const localtimestamp = ofNone('localtimestamp');
export const current_date = ofNone('current_date');
export const curdate = ofNone('curdate');
export const current_timezone = ofNone('current_timezone');
export const current_time = taking<[precision?: number]>('current_time');

export const year = ofOne('year');
export const quarter = ofOne('quarter');
export const month = ofOne('month');
export const monthname = ofOne('monthname');
export const weekofyear = ofOne('weekofyear');
export const day = ofOne('day');
export const dayofmonth = ofOne('dayofmonth');
export const dayofweek = ofOne('dayofweek');
export const weekday = ofOne('weekday');
export const dayname = ofOne('dayname');
export const dayofyear = ofOne('dayofyear');
export const hour = ofOne('hour');
export const minute = ofOne('minute');
export const second = ofOne('second');
export const extract = taking<[field: Column, source: ColumnOrName]>('extract');
export const date_part = taking<[field: Column, source: ColumnOrName]>('date_part');
export const datepart = taking<[field: Column, source: ColumnOrName]>('datepart');

export const date_add = taking<[start: ColumnOrName, days: Operand]>('date_add');
export const dateadd = taking<[start: ColumnOrName, days: Operand]>('dateadd');
export const date_sub = taking<[start: ColumnOrName, days: Operand]>('date_sub');
export const add_months = taking<[start: ColumnOrName, months: Operand]>('add_months');
export const datediff = taking<[end: ColumnOrName, start: ColumnOrName]>('datediff');
export const date_diff = taking<[end: ColumnOrName, start: ColumnOrName]>('date_diff');
export const months_between = (end: ColumnOrName, start: ColumnOrName, roundOff = true): Column =>
  call('months_between', end, start, roundOff);
export const last_day = ofOne('last_day');
export const next_day = withConstants<[dayOfWeek: Text]>('next_day');

function inUnits(name: string, unit: string, first: Operand, second: Operand): Column {
  const written = callSyntax(name, [new Column({ kind: 'name', parts: [unit] }), first, second]);
  if (withUnit(written) !== written) return new Column(written);
  throw new RingsideError('INVALID_PARAMETER_VALUE.DATETIME_UNIT', `"${unit}" is not a unit, such as DAY or HOUR.`);
}
/** `unit` is a word such as `HOUR`. */
export const timestamp_add = (unit: string, quantity: Operand, start: ColumnOrName): Column =>
  inUnits('timestampadd', unit, quantity, start);
export const timestamp_diff = (unit: string, start: ColumnOrName, end: ColumnOrName): Column =>
  inUnits('timestampdiff', unit, start, end);

export const trunc = withConstants<[unit: Text]>('trunc');
export const date_trunc = (unit: Text, column: ColumnOrName): Column => call('date_trunc', constant(unit), column);
export const time_bucket = taking<[size: Column, column: ColumnOrName, origin?: Column]>('time_bucket');
/** The span of time that a row falls in, as a struct of `start` and `end`. A duration is text such as `'10 minutes'`. */
export const window = withConstants<[duration: string, slide?: string, startTime?: string]>('window');
export const window_time = ofOne('window_time');

export const make_date = taking<[year: Operand, month: Operand, day: Operand]>('make_date');
type TimestampParts =
  | [year: Operand, month: Operand, day: Operand, hour: Operand, minute: Operand, second: Operand, zone?: ColumnOrName]
  | [date: ColumnOrName, time?: ColumnOrName, zone?: ColumnOrName];
const ofParts = taking<TimestampParts>;
export const make_timestamp = ofParts('make_timestamp');
export const make_timestamp_ltz = ofParts('make_timestamp_ltz');
export const make_timestamp_ntz = ofParts('make_timestamp_ntz');
export const try_make_timestamp = ofParts('try_make_timestamp');
export const try_make_timestamp_ltz = ofParts('try_make_timestamp_ltz');
export const try_make_timestamp_ntz = ofParts('try_make_timestamp_ntz');

export const timestamp_seconds = ofOne('timestamp_seconds');
export const timestamp_millis = ofOne('timestamp_millis');
export const timestamp_micros = ofOne('timestamp_micros');
export const unix_seconds = ofOne('unix_seconds');
export const unix_millis = ofOne('unix_millis');
export const unix_micros = ofOne('unix_micros');
export const unix_date = ofOne('unix_date');
export const date_from_unix_date = ofOne('date_from_unix_date');

export const from_utc_timestamp = withConstants<[zone: Text]>('from_utc_timestamp');
export const to_utc_timestamp = withConstants<[zone: Text]>('to_utc_timestamp');
/** With null for `from`, it converts from the session's zone. */
export const convert_timezone = (from: Column | null, to: Column, column: ColumnOrName): Column =>
  from ? call('convert_timezone', from, to, column) : call('convert_timezone', to, column);

export const date_format = withConstants<[format: Text]>('date_format');
export const to_date = withConstants<[format?: Text]>('to_date');
export const try_to_date = withConstants<[format?: Text]>('try_to_date');
export const to_timestamp = withConstants<[format?: Text]>('to_timestamp');
export const to_timestamp_ltz = taking<[column: ColumnOrName, format?: ColumnOrName]>('to_timestamp_ltz');
export const to_timestamp_ntz = taking<[column: ColumnOrName, format?: ColumnOrName]>('to_timestamp_ntz');
export const try_to_timestamp = taking<[column: ColumnOrName, format?: ColumnOrName]>('try_to_timestamp');
export const to_unix_timestamp = taking<[column: ColumnOrName, format?: ColumnOrName]>('to_unix_timestamp');
export const to_time = taking<[column: ColumnOrName, format?: ColumnOrName]>('to_time');
export const try_to_time = taking<[column: ColumnOrName, format?: ColumnOrName]>('try_to_time');
export const from_unixtime = (seconds: Operand, format = USUAL_FORMAT): Column =>
  call('from_unixtime', seconds, constant(format));
/** With no column, of the present. */
export const unix_timestamp = (column?: ColumnOrName, format = USUAL_FORMAT): Column =>
  column === undefined ? call('unix_timestamp') : call('unix_timestamp', column, constant(format));

export const make_time = taking<[hour: Operand, minute: Operand, second: Operand]>('make_time');
export const time_trunc = taking<[unit: ColumnOrName, time: ColumnOrName]>('time_trunc');
export const time_diff = taking<[unit: ColumnOrName, start: ColumnOrName, end: ColumnOrName]>('time_diff');
export const time_from_seconds = ofOne('time_from_seconds');
export const time_from_millis = ofOne('time_from_millis');
export const time_from_micros = ofOne('time_from_micros');
export const time_to_seconds = ofOne('time_to_seconds');
export const time_to_millis = ofOne('time_to_millis');
export const time_to_micros = ofOne('time_to_micros');

/** An amount that is left out is 0. */
function ofAmounts<Amounts extends (Operand | undefined)[]>(name: string, count: Required<Amounts>['length']) {
  return (...amounts: Amounts): Column =>
    call(name, ...Array.from({ length: count }, (_unused, index) => amounts[index] ?? 0));
}
type YearsAndMonths = [years?: Operand, months?: Operand];
type DaysAndTime = [days?: Operand, hours?: Operand, minutes?: Operand, seconds?: Operand];
type AllAmounts = [...YearsAndMonths, weeks?: Operand, ...DaysAndTime];
export const make_ym_interval = ofAmounts<YearsAndMonths>('make_ym_interval', 2);
export const make_dt_interval = ofAmounts<DaysAndTime>('make_dt_interval', 4);
export const make_interval = ofAmounts<AllAmounts>('make_interval', 7);
export const try_make_interval = ofAmounts<AllAmounts>('try_make_interval', 7);
