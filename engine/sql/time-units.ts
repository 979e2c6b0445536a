import { RingsideError } from '../errors/error.ts';
import { literal } from '../plan/expressions.ts';
import { STRING } from '../plan/types.ts';
import type { FunctionCall } from './syntax.ts';

const UNIT = /^(year|quarter|month|week|day|dayofyear|hour|minute|(milli|micro)?second)$/i;

const functions = new Map([
  ...['timestampadd', 'dateadd', 'date_add'].map((name) => [name, '$timestampadd'] as const),
  ...['timestampdiff', 'datediff', 'date_diff', 'timediff'].map((name) => [name, '$timestampdiff'] as const),
]);

/** In `timestampadd(HOUR, 1, t)` and its like, the first argument is a word and not a column. Other calls stay as they are. */
export function withUnit(call: FunctionCall): FunctionCall {
  const name = functions.get(call.name.toLowerCase());
  const [unit, ...rest] = call.args;
  if (!name || rest.length !== 2) return call;

  if (unit?.kind === 'resolved' && unit.expr.type.kind === 'string' && unit.position) {
    const message = `The unit of ${call.name} is a word with no quotes, such as DAY or HOUR.`;
    throw new RingsideError('INVALID_PARAMETER_VALUE.DATETIME_UNIT', message, { position: unit.position });
  }
  const word = unit?.kind === 'name' ? unit.parts.join('.') : '';
  return UNIT.test(word) ? { ...call, name, args: [{ kind: 'resolved', expr: literal(word, STRING) }, ...rest] } : call;
}
