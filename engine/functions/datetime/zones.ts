/** Moves timestamps between zones that the query names. */
import { RingsideError } from '../../errors/error.ts';
import { STRING, TIMESTAMP, TIMESTAMP_NTZ } from '../../plan/types.ts';
import { findZone, toInstant, toWallClock, type Zone } from '../../values/zone.ts';
import type { FunctionTable, Macro, ScalarFunction } from '../definition.ts';
import { expectType, literalText } from '../signatures.ts';
import { instantSql, wallClockSql } from '../time-zone.ts';
import { expectText } from './arguments.ts';

function zoneNamed(name: string): Zone {
  const zone = findZone(name);
  if (zone) return zone;
  const message = `'${name}' is not a time zone. Give a region such as Europe/Paris, or an offset such as +08:00.`;
  throw new RingsideError('INVALID_TIMEZONE', message);
}

function shift(inKernel: typeof instantSql, inHost: typeof toInstant): ScalarFunction {
  const run = (time: bigint, zone: string) => inHost(time, zoneNamed(zone));
  return {
    kind: 'scalar',
    arity: [2, 2],
    bind: ([time, zone], site) => ({
      args: [expectType(time, TIMESTAMP, site), expectText(zone, site)],
      type: TIMESTAMP,
    }),
    lower([time, name], call, lowering) {
      const zone = findZone(literalText(call.args[1]) ?? '');
      if (zone) return inKernel(time, lowering, zone);
      return lowering.host({ name: call.name, parameters: [TIMESTAMP, STRING], returns: TIMESTAMP, run }, time, name);
    },
  };
}

const convertTimezone: Macro = {
  kind: 'macro',
  arity: [2, 3],
  label: (args) => `convert_timezone(${args.length === 2 ? 'current_timezone(), ' : ''}${args.join(', ')})`,
  expand(args, site) {
    const [source, target, time] = args.length === 3 ? args : [site.call('current_timezone'), ...args];
    const wallClock = site.call('$as_timestamp', expectType(time, TIMESTAMP_NTZ, site));
    const instant = site.call('to_utc_timestamp', wallClock, source);
    return site.call('$as_timestamp_ntz', site.call('from_utc_timestamp', instant, target));
  },
};

export const zones: FunctionTable = {
  from_utc_timestamp: shift(wallClockSql, toWallClock),
  to_utc_timestamp: shift(instantSql, toInstant),
  convert_timezone: convertTimezone,
};
