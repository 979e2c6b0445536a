import type { Expression, Select } from '../../sql/syntax.ts';
import type { Expr } from '../expressions.ts';
import type { Environment } from './relation.ts';
import type { Scope } from './scope.ts';

/** An analysed expression, and the name that Spark gives a column that holds it. */
export interface Labelled {
  readonly expr: Expr;
  readonly label: string;
}

/** Where an expression stands. */
export interface Context {
  readonly environment: Environment;
  /** A name means what the first of these that knows it says. `*` means the columns of the first. */
  readonly scopes: readonly Scope<Expr>[];
  /** Takes the place of `scopes` in the arguments of an aggregate. */
  readonly aggregateScopes?: readonly Scope<Expr>[] | undefined;
  /** The WINDOW clause. */
  readonly windows?: Select['windows'];
  /** Whether it is in a select list. */
  readonly selecting?: boolean;
}

/** Analyses a part of an expression. */
export type Resolve = (syntax: Expression, context: Context) => Labelled;
