import type { Parameter } from '../decorrelation/correlation.ts';
import { type Expr, newVariable, type Variable } from '../expressions.ts';
import { fingerprint } from '../fingerprint.ts';
import type { Scope } from './scope.ts';

/** The query around a subquery. Whatever the subquery uses of it becomes a parameter. As in Spark, it sees one level out. */
export class OuterQuery {
  readonly scopes: readonly Scope<Expr>[];
  readonly #parameters = new Map<string, Parameter & { readonly name: string }>();

  constructor(scopes: readonly Scope<Expr>[]) {
    this.scopes = scopes;
  }

  get parameters(): (Parameter & { readonly name: string })[] {
    return [...this.#parameters.values()];
  }

  capture(expr: Expr, name: string): Variable {
    const key = fingerprint(expr);
    const variable = this.#parameters.get(key)?.variable ?? { ...newVariable(expr.type), nullable: expr.nullable };
    this.#parameters.set(key, { variable, expr, name });
    return variable;
  }
}
