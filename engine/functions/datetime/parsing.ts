/** Dates and timestamps from text, by a pattern or as a cast reads them. */
import { RingsideError } from '../../errors/error.ts';
import { cast, type Expr, literal } from '../../plan/expressions.ts';
import { DATE, type DataType, isDatetime, isNumeric, STRING, TIMESTAMP, TIMESTAMP_NTZ } from '../../plan/types.ts';
import { compileParser } from '../../values/patterns/pattern.ts';
import { uses } from '../../values/patterns/syntax.ts';
import type { Zone } from '../../values/zone.ts';
import { explicitCast } from '../casts/explicit.ts';
import type { CallSite, FunctionTable, Lowering, Macro, ScalarFunction } from '../definition.ts';
import { expectType, literalText, timestampTypeOf, wrongType } from '../signatures.ts';
import { once, quote, type Sql } from '../sql-text.ts';
import { instantSql, sessionZone } from '../time-zone.ts';
import { expectText } from './arguments.ts';
import { DEFAULT_PATTERN, withDefaultPattern, ZONE_LETTERS } from './formatting.ts';
import { kernelReading } from './kernel-patterns.ts';

function parserFor({ kind }: DataType, zone: Zone, ansi: boolean) {
  return (text: string, pattern: string) => {
    const parser = compileParser(pattern);
    const value = kind === 'timestamp' ? parser.timestamp(text, zone) : parser.wallClock(text);
    if (value !== undefined) return value;

    if (parser.parse(text))
      throw new RingsideError('DATETIME_OVERFLOW', `'${text}' is out of the range of timestamps.`);
    if (!ansi) return null;
    const message = `'${text}' does not fit the pattern '${pattern}'. Use try_to_timestamp or try_to_date to get NULL instead.`;
    throw new RingsideError('CANNOT_PARSE_TIMESTAMP', message);
  };
}

/** For text that ends in `Z`, or in an offset such as `+05:30`. */
function atOwnOffset(text: Sql, parse: (text: Sql) => Sql): Sql {
  const minutes = `CAST(${text}[-5:-4] AS INTEGER) * 60 + CAST(${text}[-2:] AS INTEGER)`;
  const offset = `to_minutes((${minutes}) * CASE ${text}[-6] WHEN '-' THEN -1 ELSE 1 END)`;
  return `CASE WHEN suffix(${text}, 'Z') THEN ${parse(`${text}[:-2]`)} ELSE ${parse(`${text}[:-7]`)} - ${offset} END`;
}

/** NULL for any text that the kernel cannot be trusted with. */
function parseInKernel(text: Sql, pattern: string, type: DataType, lowering: Lowering): Sql | undefined {
  const reading = kernelReading(compileParser(pattern).tokens);
  if (!reading || (reading.zoned && type.kind !== 'timestamp')) return undefined;

  const parse = (part: Sql) => `try_strptime(${part}, ${quote(reading.format)})`;
  const guarded = (value: Sql) => `CASE WHEN regexp_full_match(${text}, ${quote(reading.shape)}) THEN ${value} END`;
  if (reading.zoned) return guarded(atOwnOffset(`(${text})`, parse));
  if (type.kind !== 'timestamp') return guarded(parse(text));

  const inZone = (wallClock: Sql) => instantSql(wallClock, lowering);
  return guarded(
    sessionZone(lowering).region === undefined ? inZone(parse(text)) : once(parse(text), lowering, inZone),
  );
}

/** Spark 2 had no TIMESTAMP_NTZ, so there a bad pattern has only the general condition. */
function checkPattern(pattern: string, type: DataType): void {
  try {
    compileParser(pattern);
  } catch (error) {
    const general =
      type.kind === 'timestamp_ntz' && error instanceof RingsideError && error.condition.includes('PATTERN');
    throw general ? new RingsideError('INVALID_DATETIME_PATTERN.WITH_SUGGESTION', error.detail) : error;
  }
}

function parseAs(type: DataType): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [2, 2],
    bind([text, given], site) {
      const pattern = expectText(given, site);
      checkPattern(literalText(pattern) ?? '', type);
      return { args: [text, pattern], type, nullable: true };
    },
    lower: (operands, { name, args, ansi }, lowering) =>
      lowering.share(operands, (text, pattern) => {
        const run = parserFor(type, sessionZone(lowering), ansi);
        const host = { name: `${name} ${ansi}`, parameters: [STRING, STRING], returns: type, run };
        const inHost = lowering.host(host, text, pattern);

        const constant = literalText(args[1]);
        const inKernel = constant === undefined ? undefined : parseInKernel(text, constant, type, lowering);
        return inKernel === undefined ? inHost : `coalesce(${inKernel}, ${inHost})`;
      }),
  };
}

/** Spark ignores the pattern of what is a datetime already, and keeps a timestamp's microseconds whatever its type. */
function byPattern(value: Expr, pattern: Expr, type: DataType, site: CallSite): Expr {
  if (value.type.kind === 'string' || value.type.kind === 'void') {
    return site.call(`$parse_${type.kind}`, cast(value, STRING), pattern);
  }
  if (!isDatetime(value.type)) throw wrongType(value, '"STRING", "DATE" or a timestamp', site);

  expectType(pattern, STRING, site);
  return site.call(`$as_${type.kind}`, value.type.kind === 'date' ? cast(value, TIMESTAMP) : value);
}

/** Text that cannot name a zone has its date whatever the session's zone is. */
function dateByPattern(value: Expr, given: Expr, site: CallSite): Expr {
  const pattern = expectText(given, site);
  const constant = value.type.kind === 'string' ? literalText(pattern) : undefined;
  const zoneless = constant !== undefined && !uses(compileParser(constant).tokens, ZONE_LETTERS);
  return cast(byPattern(value, pattern, zoneless ? TIMESTAMP_NTZ : TIMESTAMP, site), DATE);
}

function conversion(typeAt: (site: CallSite) => DataType): Macro {
  return {
    kind: 'macro',
    arity: [1, 2],
    expand([given, ...patterns], site) {
      const [type, pattern] = [typeAt(site), patterns.at(0)];
      const asItIs = isDatetime(given.type) || (isNumeric(given.type) && type.kind === 'timestamp');
      const value = asItIs ? given : expectType(given, STRING, site);
      if (!pattern) return explicitCast(value, type, site);
      return type.kind === 'date' ? dateByPattern(value, pattern, site) : byPattern(value, pattern, type, site);
    },
  };
}

function orNull(name: string): Macro {
  return { kind: 'macro', arity: [1, 2], expand: (args, site) => site.withAnsi(false).call(name, ...args) };
}

function unixTimestamp(fewest: number): Macro {
  return {
    kind: 'macro',
    arity: [fewest, 2],
    label: withDefaultPattern,
    expand(args, site) {
      const [value, pattern] = [args.at(0) ?? site.call('$now'), args.at(1) ?? literal(DEFAULT_PATTERN, STRING)];
      return site.call('$whole_seconds', byPattern(value, pattern, TIMESTAMP, site));
    },
  };
}

export const parsing: FunctionTable = {
  to_date: conversion(() => DATE),
  to_timestamp: conversion(timestampTypeOf),
  to_timestamp_ltz: conversion(() => TIMESTAMP),
  to_timestamp_ntz: conversion(() => TIMESTAMP_NTZ),
  try_to_date: orNull('to_date'),
  try_to_timestamp: orNull('to_timestamp'),
  unix_timestamp: unixTimestamp(0),
  to_unix_timestamp: unixTimestamp(1),
  $parse_timestamp: parseAs(TIMESTAMP),
  $parse_timestamp_ntz: parseAs(TIMESTAMP_NTZ),
};
