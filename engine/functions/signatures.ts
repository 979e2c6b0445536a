/** The usual ways in which functions take their arguments, and short forms for the usual rows. */
import { alwaysConverts, canCastImplicitly, commonType, isOrderable } from '../plan/coercion.ts';
import { cast, type Expr } from '../plan/expressions.ts';
import {
  containsType,
  type DataType,
  DOUBLE,
  isInterval,
  isNumeric,
  mapAtomicTypes,
  sqlTypeName,
} from '../plan/types.ts';
import { TIMESTAMP, TIMESTAMP_KEYWORD, TIMESTAMP_NTZ } from '../plan/types.ts';
import { PLAIN_SCALE } from '../values/text.ts';
import type { Value } from '../values/value.ts';
import { castLiteral } from './casts/literals.ts';
import type { Args, CallSite, Dialect, Lowering, Macro, ScalarFunction } from './definition.ts';
import type { Sql } from './sql-text.ts';

export function quotedType(type: DataType): string {
  return `"${sqlTypeName(type)}"`;
}

export function wrongType(arg: Expr, expected: string, site: CallSite): Error {
  return site.mismatch('UNEXPECTED_INPUT_TYPE', `it takes ${expected} where it was given ${quotedType(arg.type)}`);
}

/** What the word TIMESTAMP means in the session, and what functions that make a timestamp give. */
export function timestampTypeOf({ settings }: Pick<Dialect, 'settings'>): DataType {
  return settings.get('spark.sql.timestampType') === 'TIMESTAMP_NTZ' ? TIMESTAMP_NTZ : TIMESTAMP;
}

/** A type from the parser, as the session understands it. */
export function sessionType(parsed: DataType, dialect: Pick<Dialect, 'settings'>): DataType {
  return mapAtomicTypes(parsed, (type) => (type === TIMESTAMP_KEYWORD ? timestampTypeOf(dialect) : type));
}

/** A cast that the user did not write. With ANSI mode off, it gives NULL or wraps around where it would fail. */
export function implicitCast(expr: Expr, type: DataType, { ansi, timeZone }: Pick<Dialect, 'ansi' | 'timeZone'>): Expr {
  const constant = castLiteral(expr, type, timeZone);
  if (constant) return constant;
  if (ansi) return cast(expr, type);
  const printsOtherwise =
    containsType(expr.type, (part) => part.kind === 'decimal' && part.scale > PLAIN_SCALE) &&
    containsType(type, ({ kind }) => kind === 'string');
  return cast(expr, type, alwaysConverts(expr.type, type) && !printsOtherwise ? 'ansi' : 'legacy');
}

/** The argument as the first of `accepted` that it already is, or else as the first that it converts to. */
export function expectType(arg: Expr, accepted: DataType | readonly DataType[], site: CallSite): Expr {
  const types = 'kind' in accepted ? [accepted] : accepted;
  const same = types.find(({ kind }) => kind === arg.type.kind);
  if (same && (isInterval(same) || same.kind === 'time')) return arg;

  const type = same ?? types.find((to) => canCastImplicitly(arg.type, to, site.ansi));
  if (!type) throw wrongType(arg, types.map(quotedType).join(' or '), site);
  return implicitCast(arg, type, site);
}

/** For the arguments that Spark does not convert: only a bare NULL is given the type. */
export function expectExactly(arg: Expr, type: DataType, site: CallSite): Expr {
  if (arg.type.kind === 'void') return cast(arg, type);
  if (arg.type.kind !== type.kind) throw wrongType(arg, quotedType(type), site);
  return arg;
}

export function expectConstant(arg: Expr, what: string, site: CallSite): Value {
  const value = site.constant(arg);
  if (value === undefined) throw site.mismatch('NON_FOLDABLE_INPUT', `${what} must be a constant`);
  return value;
}

/** The value of a bound argument, if it is a literal. */
export function literalValue(arg: Expr | undefined): Value | undefined {
  return arg?.kind === 'literal' ? arg.value : undefined;
}

/** Nothing if the text depends on the row, or is NULL. */
export function literalText(arg: Expr | undefined): string | undefined {
  const value = literalValue(arg);
  return typeof value === 'string' ? value : undefined;
}

/** Any number as it is; text and NULL as a double. */
export function expectNumeric(arg: Expr, site: CallSite): Expr {
  if (isNumeric(arg.type)) return arg;
  if (arg.type.kind === 'string' || arg.type.kind === 'void') return implicitCast(arg, DOUBLE, site);
  throw wrongType(arg, '"NUMERIC"', site);
}

export function expectOrderable(type: DataType, site: CallSite): void {
  if (!isOrderable(type)) throw site.mismatch('INVALID_ORDERING_TYPE', `${quotedType(type)} has no order`);
}

/** Casts all of the arguments to the one type that holds them. */
export function unify(args: readonly Expr[], site: CallSite): { args: Expr[]; type: DataType } {
  const types = args.map((arg) => arg.type);
  return unifyAs(commonType(types, site.ansi), args, site);
}

/** As `unify`, with the common type, if there is one, found by the caller. */
export function unifyAs(
  type: DataType | undefined,
  args: readonly Expr[],
  site: CallSite,
): { args: Expr[]; type: DataType } {
  if (!type) {
    const types = [...new Set(args.map((arg) => quotedType(arg.type)))].join(', ');
    throw site.mismatch('DATA_DIFF_TYPES', `its arguments must have one type, but they have ${types}`);
  }
  return { args: args.map((arg) => implicitCast(arg, type, site)), type };
}

export function infixLabel(operator: string): (args: readonly string[]) => string {
  return (args) => `(${args.join(` ${operator} `)})`;
}

interface SimpleFunction extends Pick<ScalarFunction, 'label'> {
  readonly takes: readonly (DataType | readonly DataType[])[];
  readonly returns: DataType;
  /** Set when it can give NULL for arguments that are not. */
  readonly nullable?: true;
  readonly sql: (args: Args<Sql>, lowering: Lowering) => Sql;
}

/** A function with fixed types. */
export function simple({ takes, returns, nullable, sql, ...naming }: SimpleFunction): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [takes.length, takes.length],
    ...naming,
    bind: (args, site) => ({
      args: args.map((arg, index) => expectType(arg, takes[index] ?? arg.type, site)),
      type: returns,
      nullable,
    }),
    lower: (args, _call, lowering) => sql(args, lowering),
  };
}

export function macro(count: number, expand: Macro['expand'], label?: Macro['label']): Macro {
  return { kind: 'macro', arity: [count, count], expand, label };
}
