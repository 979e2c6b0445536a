/** When the query started. */
import { cast, intLiteral, literal } from '../../plan/expressions.ts';
import { DATE, INT, STRING, TIME, TIMESTAMP_NTZ } from '../../plan/types.ts';
import type { FunctionTable, Macro } from '../definition.ts';
import { expectConstant, expectType, macro } from '../signatures.ts';

const now = macro(0, (_args, site) => site.call('$now'));

const today = macro(
  0,
  (_args, site) => cast(site.call('$now'), DATE),
  () => 'current_date()',
);

const FINEST_PRECISION = 9;

const currentTime: Macro = {
  kind: 'macro',
  arity: [0, 1],
  label: (args) => `current_time(${args.at(0) ?? TIME.precision})`,
  expand(args, site) {
    const given = expectType(args.at(0) ?? intLiteral(TIME.precision), INT, site);
    const precision = expectConstant(given, 'the precision', site) as number | null;
    if (precision === null) throw site.mismatch('UNEXPECTED_NULL', 'the precision must not be NULL');
    if (precision < 0 || precision > FINEST_PRECISION) {
      throw site.mismatch('VALUE_OUT_OF_RANGE', `the precision must be from 0 to ${FINEST_PRECISION}`);
    }
    return cast(site.call('$time_of_day', site.call('localtimestamp')), { kind: 'time', precision });
  },
};

export const current: FunctionTable = {
  now,
  current_timestamp: now,
  localtimestamp: macro(0, (_args, site) => cast(site.call('$now'), TIMESTAMP_NTZ)),
  current_date: today,
  curdate: today,
  current_time: currentTime,
  current_timezone: macro(0, (_args, site) => literal(site.timeZone, STRING)),
};
