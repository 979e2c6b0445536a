/** What a row in a table of functions says. */
import type { Data } from 'apache-arrow';

import type { Settings } from '../config/settings.ts';
import type { RingsideError } from '../errors/error.ts';
import type { AggregateCall, Call, Expr, SortOrder } from '../plan/expressions.ts';
import type { DataType } from '../plan/types.ts';
import type { Value } from '../values/value.ts';
import type { Sql } from './sql-text.ts';

/** What the meaning of an expression depends on. It is read during analysis: a bound call no longer depends on it. */
export interface Dialect {
  readonly settings: Settings;
  readonly ansi: boolean;
  readonly timeZone: string;
  /** The value of an expression, or nothing if it depends on the row. Throws what computing it throws. */
  constant(expr: Expr): Value | undefined;
}

/** What a call says besides its arguments. */
export interface Clauses {
  readonly distinct?: boolean | undefined;
  /** False for RESPECT NULLS. */
  readonly ignoreNulls?: boolean | undefined;
  readonly withinGroup?: readonly (SortOrder & { readonly label: string })[] | undefined;
  /** For each argument, its alias, or its name if it is a column or a field. */
  readonly argumentNames?: readonly (string | undefined)[] | undefined;
}

/** A call that is being analysed. */
export interface CallSite extends Dialect, Clauses {
  /** Analyses a call to another function. */
  call(name: string, ...args: Expr[]): Expr;
  /** The same place with ANSI mode on or off, whatever the session's is. */
  withAnsi(ansi: boolean): CallSite;
  /** An error about this call's arguments, under a subclass of `DATATYPE_MISMATCH`. */
  mismatch(subclass: string, problem: string): RingsideError;
  /** Any other error about this call, with its place in the statement. */
  error(condition: string, problem: string): RingsideError;
}

export interface Signature {
  /** The arguments, cast to what the function takes. Whatever else lowering needs goes among them, as literals. */
  readonly args: readonly Expr[];
  readonly type: DataType;
  /** If left out: a scalar function can be NULL when an argument can, and an aggregate always can. */
  readonly nullable?: boolean;
}

/** Work that the kernel cannot do as Spark does, done in JavaScript. It is slower by far than the kernel's own functions. */
export interface HostFunction {
  /** With the types and the time zone, this must determine what `run` does: the kernel keeps one of each. */
  readonly name: string;
  readonly parameters: readonly DataType[];
  readonly returns: DataType;
  /** Without this, `run` is never given a NULL: the result for one is NULL. */
  readonly takesNulls?: boolean;
  run(...values: never[]): Value | undefined;
}

/** A host function that takes its arguments and gives its results as Arrow columns, with no JavaScript value for each. */
export interface ColumnFunction extends Pick<HostFunction, 'name' | 'parameters' | 'returns'> {
  overColumns(columns: readonly Data[], length: number): Data;
}

type Each<Operands> = { [Index in keyof Operands]: Sql };

/** What writing a call in the kernel's SQL can draw on. */
export interface Lowering {
  readonly timeZone: string;
  /** Lets `body` use each operand many times without the text, or the work, multiplying with depth. */
  share<const Operands extends readonly Sql[]>(operands: Operands, body: (...shared: Each<Operands>) => Sql): Sql;
  /** A name for a lambda's parameter that nothing else uses. */
  variable(): Sql;
  host(implementation: HostFunction | ColumnFunction, ...args: Sql[]): Sql;
  /** The body of an argument that is a lambda, with these in the place of its parameters. Spare ones are ignored. */
  apply(lambda: Expr | undefined, ...args: Sql[]): Sql;
}

/** Arguments whose number `arity` has checked, so that a definition can name the ones that it knows to be there. */
export type Args<Item> = readonly [Item, Item, Item, ...Item[]];

export function checked<Item>(args: readonly Item[]): Args<Item> {
  return args as Args<Item>;
}

interface Definition {
  /** The fewest and the most arguments. */
  readonly arity: readonly [number, number];
  /** The names by which a call may pass arguments, in order. */
  readonly parameterNames?: readonly string[];
  /** For parameters that a call can pass over by naming a later one. */
  readonly defaults?: Readonly<Record<string, Expr>>;
  /** The clauses that a call may have, besides the DISTINCT and FILTER of every aggregate. */
  readonly accepts?: readonly ('IGNORE NULLS' | 'WITHIN GROUP')[];
  /** The name of a column that holds this call. `name(arguments)` if left out. */
  label?(args: Args<string>, name: string, given: Args<Expr>, site: CallSite): string;
  /**
   * The types of the `count` parameters of the lambda that is argument `index`; nothing if no lambda may stand there. `args`
   * has the arguments before it. Giving another number of types refuses the lambda.
   */
  lambdaTypes?(index: number, count: number, args: Args<Expr>, site: CallSite): readonly DataType[] | undefined;
}

export interface ScalarFunction extends Definition {
  readonly kind: 'scalar';
  bind(args: Args<Expr>, site: CallSite): Signature;
  /** The kernel casts the result to the call's type. A lambda has no text in `args`: see `Lowering.apply`. */
  lower(args: Args<Sql>, call: Call, lowering: Lowering): Sql;
  /** The result for constant arguments, where that is so simple that analysis need not start a kernel to learn it. */
  fold?(args: readonly Value[], call: Call): Value | undefined;
}

/** A function that stands for an expression made of others. */
export interface Macro extends Definition {
  readonly kind: 'macro';
  /** Set when it is made of aggregates. Each of them then gets the call's DISTINCT, FILTER and OVER. */
  readonly aggregates?: true;
  expand(args: Args<Expr>, site: CallSite): Expr;
}

/** How an aggregate is computed in parts: over each task's rows, then over those results. */
export interface Split {
  /** Analyses an aggregate of the task's rows, under the call's filter, and gives the column that will hold it. */
  partial(name: string, ...args: Expr[]): Expr;
  call: CallSite['call'];
}

export interface AggregateLowering extends Lowering {
  /** A call to one of the kernel's aggregates, with this call's DISTINCT, FILTER and OVER. */
  aggregate(name: string, ...args: Sql[]): Sql;
  /** The same, over just the rows for which `test` holds. */
  aggregateWhere(test: Sql, name: string, ...args: Sql[]): Sql;
  /** Whether the call has OVER. */
  readonly windowed: boolean;
}

export interface AggregateFunction extends Definition {
  readonly kind: 'aggregate';
  /** Set for a function that exists only with OVER: `ranking` takes no frame, and both need an order. */
  readonly window?: 'ranking' | 'framed';
  /** Whether the result depends on the order in which the rows come, so that a sort below it must stay. */
  readonly ordered?: true;
  /** Set when its state grows with its input although its result is of a fixed size. */
  readonly holdsValues?: true;
  bind(args: Args<Expr>, site: CallSite): Signature;
  lower(args: Args<Sql>, call: AggregateCall, lowering: AggregateLowering): Sql;
  /** The same result from aggregates of partial results. Without this, all of a group's rows are shuffled. */
  merge?(args: Args<Expr>, split: Split, call: AggregateCall): Expr | undefined;
}

/** The rows that a generator makes of one: a row for each element of `array`. */
export interface Generation {
  readonly array: Expr;
  /** Whether an empty or NULL array still gives one row, whose element is NULL. */
  readonly outer?: boolean;
  columns(element: Expr): readonly { readonly name: string; readonly expr: Expr }[];
}

export interface Generator extends Definition {
  readonly kind: 'generator';
  generate(args: Args<Expr>, site: CallSite): Generation;
}

export type FunctionDefinition = ScalarFunction | Macro | AggregateFunction | Generator;

export type FunctionTable = Readonly<Record<string, FunctionDefinition>>;
