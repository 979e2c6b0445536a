/** What a row in a table of functions says. */
import type { RingsideError } from '../errors/error.ts';
import type { AggregateCall, Call, Expr } from '../plan/expressions.ts';
import type { DataType } from '../plan/types.ts';
import type { Value } from '../values/value.ts';
import type { Sql } from './sql-text.ts';

/** A call that is being analysed. */
export interface CallSite {
  /** Analyses a call to another function. */
  call(name: string, ...args: Expr[]): Expr;
  /** An error about this call's arguments, under a subclass of `DATATYPE_MISMATCH`. */
  mismatch(subclass: string, problem: string): RingsideError;
}

export interface Signature {
  /** The arguments, cast to what the function takes. */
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
  /** Never given a NULL: the result for one is NULL. */
  run(...values: never[]): Value | undefined;
}

type Each<Operands> = { [Index in keyof Operands]: Sql };

/** What writing a call in the kernel's SQL can draw on. */
export interface Lowering {
  readonly timeZone: string;
  /** Lets `body` use each operand many times without the text, or the work, multiplying with depth. */
  share<const Operands extends readonly Sql[]>(operands: Operands, body: (...shared: Each<Operands>) => Sql): Sql;
  /** A name for a lambda's parameter that nothing else uses. */
  variable(): Sql;
  host(implementation: HostFunction, ...args: Sql[]): Sql;
}

/** Arguments whose number `arity` has checked, so that a definition can name the ones that it knows to be there. */
export type Args<Item> = readonly [Item, Item, Item, ...Item[]];

export function checked<Item>(args: readonly Item[]): Args<Item> {
  return args as Args<Item>;
}

interface Definition {
  /** The fewest and the most arguments. */
  readonly arity: readonly [number, number];
  /** The name of a column that holds this call. `name(arguments)` if left out. */
  label?(args: Args<string>, name: string, given: Args<Expr>): string;
}

export interface ScalarFunction extends Definition {
  readonly kind: 'scalar';
  bind(args: Args<Expr>, site: CallSite): Signature;
  /** The kernel casts the result to the call's type. */
  lower(args: Args<Sql>, call: Call, lowering: Lowering): Sql;
}

/** A function that stands for an expression made of others. */
export interface Macro extends Definition {
  readonly kind: 'macro';
  expand(args: Args<Expr>, site: CallSite): Expr;
}

/** How an aggregate is computed in parts: over each task's rows, then over those results. */
export interface Split {
  /** Analyses an aggregate of the task's rows, under the call's filter, and gives the column that will hold it. */
  partial(name: string, ...args: Expr[]): Expr;
  call: CallSite['call'];
}

export interface AggregateLowering extends Lowering {
  /** A call to one of the kernel's aggregates, with this call's DISTINCT and FILTER. */
  aggregate(name: string, ...args: Sql[]): Sql;
}

export interface AggregateFunction extends Definition {
  readonly kind: 'aggregate';
  bind(args: Args<Expr>, site: CallSite): Signature;
  lower(args: Args<Sql>, call: AggregateCall, lowering: AggregateLowering): Sql;
  /** The same result from aggregates of partial results. Without this, all of a group's rows are shuffled. */
  merge?(args: Args<Expr>, split: Split, call: AggregateCall): Expr;
}

export type FunctionDefinition = ScalarFunction | Macro | AggregateFunction;

export type FunctionTable = Readonly<Record<string, FunctionDefinition>>;
