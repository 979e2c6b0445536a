/** The types and values of interval literals. */
import { type Position, RingsideError } from '../errors/error.ts';
import { type Literal, literal } from '../plan/expressions.ts';
import { interval, intervalUnits } from '../plan/types.ts';
import { parseInterval, parseUnits, unlessInvalid } from '../values/interval-text.ts';
import { intervalValue, unitSizes } from '../values/interval.ts';
import type { IntervalLiteral } from './syntax.ts';
import { intervalType } from './type-names.ts';

/** The type spans the units that the text names. */
function ofUnits(text: string, position: Position | undefined): Literal {
  const { value, units } = parseUnits(text);
  const named = intervalUnits.filter((unit) => units.includes(unit));
  const type = interval(named[0] ?? 'day', named.at(-1));
  if (interval(type.end).kind !== type.kind) {
    const message = `The interval '${text}' mixes years or months with smaller units. Use make_interval for that.`;
    throw new RingsideError('_LEGACY_ERROR_TEMP_0029', message, { position });
  }

  const [months, days, micros] = value;
  const amount = intervalValue(BigInt(months) + BigInt(days) * unitSizes.day + micros, type);
  if (amount !== undefined) return literal(amount, type);
  throw new RingsideError('INTERVAL_ARITHMETIC_OVERFLOW.WITHOUT_SUGGESTION', `The interval '${text}' is too long.`, {
    position,
  });
}

/** `INTERVAL '1 day 2 hours'`, unless the text is malformed. */
export function quotedInterval(text: string, position: Position | undefined): Literal | undefined {
  return unlessInvalid(() => parseUnits(text)) && ofUnits(text, position);
}

export function intervalLiteral({ parts, position }: IntervalLiteral): Literal {
  const refusal = (condition: string, message: string) => new RingsideError(condition, message, { position });
  const range = parts.find(({ to }) => to !== undefined);

  if (range?.to === undefined) {
    const wordy = parts.find(({ text, quoted }) => quoted && /[a-z]/i.test(text));
    if (wordy) throw refusal('_LEGACY_ERROR_TEMP_0026', `Before a unit there must be a number, not '${wordy.text}'.`);
    return ofUnits(parts.map(({ text, unit }) => `${text} ${unit}`).join(' '), position);
  }

  if (parts.length > 1) throw refusal('_LEGACY_ERROR_TEMP_0024', 'An interval with TO can have no other parts.');
  if (!range.quoted) throw refusal('_LEGACY_ERROR_TEMP_0027', 'The value of an interval with TO must be in quotes.');
  const type = intervalType(range.unit, range.to);
  if (type) return literal(parseInterval(range.text, type), type);
  throw refusal(
    'INVALID_INTERVAL_FORMAT.UNSUPPORTED_FROM_TO_EXPRESSION',
    `There is no interval from ${range.unit} to ${range.to}.`,
  );
}
