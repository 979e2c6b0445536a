/** From analysed expressions to the kernel's SQL. */
import { RingsideError } from '../errors/error.ts';
import { castSql } from '../functions/casts/cast.ts';
import { checked, type HostFunction, type Lowering } from '../functions/definition.ts';
import { definitionOf } from '../functions/registry.ts';
import { fieldSql, literalSql, type Sql, structSql, typed } from '../functions/sql-text.ts';
import type { AggregateCall, Attribute, Call, Expr } from '../plan/expressions.ts';

/** Repeating text up to this long costs less than binding it to a lambda's parameter. */
const LONGEST_REPEATED_SQL = 500;

export function columnSql({ id }: Attribute): Sql {
  return `c${id}`;
}

export class ExpressionLowering implements Lowering {
  readonly timeZone: string;
  readonly #hostName: (implementation: HostFunction, timeZone: string) => string;
  #variables = 0;

  constructor(timeZone: string, hostName: (implementation: HostFunction, timeZone: string) => string) {
    this.timeZone = timeZone;
    this.#hostName = hostName;
  }

  readonly variable = (): Sql => `v${this.#variables++}`;

  readonly host = (implementation: HostFunction, ...args: Sql[]): Sql =>
    `${this.#hostName(implementation, this.timeZone)}(${args.join(', ')})`;

  readonly share: Lowering['share'] = (operands, typedBody) => {
    const body = typedBody as unknown as (...shared: readonly Sql[]) => Sql;
    if (operands.every(({ length }) => length <= LONGEST_REPEATED_SQL)) return `(${body(...operands)})`;

    const bound = this.variable();
    const fields = operands.map((_operand, index) => fieldSql(bound, index));
    return `list_extract(list_transform([${structSql(operands)}], lambda ${bound}: ${body(...fields)}), 1)`;
  };

  sql(expr: Expr): Sql {
    switch (expr.kind) {
      case 'column':
        return columnSql(expr);
      case 'literal':
        return literalSql(expr.value, expr.type);
      case 'cast':
        return castSql(this.sql(expr.child), expr.child.type, expr.type, expr.mode, this);
      case 'call':
      case 'aggregate':
        return typed(this.#call(expr), expr.type);
    }
  }

  #call(call: Call | AggregateCall): Sql {
    const definition = definitionOf(call.name);
    const args = checked(call.args.map((arg) => this.sql(arg)));
    if (definition.kind === 'scalar' && call.kind === 'call') return definition.lower(args, call, this);
    if (definition.kind !== 'aggregate' || call.kind !== 'aggregate') {
      throw new RingsideError('INTERNAL_ERROR', `${call.name} cannot be lowered.`);
    }

    const filter = call.filter ? ` FILTER (WHERE ${this.sql(call.filter)})` : '';
    const aggregate = (name: string, ...operands: Sql[]) =>
      `${name}(${call.distinct ? 'DISTINCT ' : ''}${operands.join(', ')})${filter}`;
    const { timeZone, variable, host, share } = this;
    return definition.lower(args, call, { timeZone, variable, host, share, aggregate });
  }
}
