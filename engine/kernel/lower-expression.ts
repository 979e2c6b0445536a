/** From analysed expressions to the kernel's SQL. */
import { present, RingsideError } from '../errors/error.ts';
import { castSql } from '../functions/casts/cast.ts';
import { checked, type ColumnFunction, type HostFunction, type Lowering } from '../functions/definition.ts';
import { definitionOf } from '../functions/registry.ts';
import { fieldSql, literalSql, type Sql, structSql, typed } from '../functions/sql-text.ts';
import { type AggregateCall, type Attribute, type Call, conjuncts, type Expr } from '../plan/expressions.ts';
import { isPlainTest } from '../plan/plain-test.ts';
import { overSql } from './lower-window.ts';
import { narrowSummand } from './narrow-sums.ts';

/** Repeating text up to this long costs less than binding it to a lambda's parameter. */
const LONGEST_REPEATED_SQL = 500;

export function columnSql({ id }: Attribute): Sql {
  return `c${id}`;
}

/** SQL has no empty select list, so a plan with no columns gives one that nothing reads. */
export function selectList(items: readonly Sql[]): Sql {
  return items.length > 0 ? items.join(', ') : 'TRUE AS filler';
}

export class ExpressionLowering implements Lowering {
  readonly timeZone: string;
  readonly #hostName: (implementation: HostFunction | ColumnFunction, timeZone: string) => string;
  readonly #bound = new Map<number, Sql>();
  #variables = 0;
  #narrowing: { hasNarrowed: boolean } | undefined;

  constructor(timeZone: string, hostName: (implementation: HostFunction | ColumnFunction, timeZone: string) => string) {
    this.timeZone = timeZone;
    this.#hostName = hostName;
  }

  readonly variable = (): Sql => `v${this.#variables++}`;

  readonly host = (implementation: HostFunction | ColumnFunction, ...args: Sql[]): Sql =>
    `${this.#hostName(implementation, this.timeZone)}(${args.join(', ')})`;

  readonly share: Lowering['share'] = (operands, typedBody) => {
    const body = typedBody as unknown as (...shared: readonly Sql[]) => Sql;
    if (operands.every(({ length }) => length <= LONGEST_REPEATED_SQL)) return `(${body(...operands)})`;

    const bound = this.variable();
    const fields = operands.map((_operand, index) => fieldSql(bound, index));
    return `list_extract(list_transform([${structSql(operands)}], lambda ${bound}: ${body(...fields)}), 1)`;
  };

  readonly apply: Lowering['apply'] = (lambda, ...args) => {
    if (lambda?.kind !== 'lambda') throw new RingsideError('INTERNAL_ERROR', 'Only a lambda can be applied.');
    lambda.parameters.forEach(({ id }, index) => this.#bound.set(id, present(args[index], 'argument of a lambda')));
    return this.sql(lambda.body);
  };

  sql(expr: Expr): Sql {
    switch (expr.kind) {
      case 'variable':
        return present(this.#bound.get(expr.id), 'value of a variable');
      case 'lambda':
        return '';
      case 'subquery':
      case 'element':
        throw new RingsideError('INTERNAL_ERROR', `A ${expr.kind} reached the kernel.`);
      case 'window':
        return typed(this.#aggregate(expr.call, overSql(expr, this)), expr.type);
      case 'column':
        return columnSql(expr);
      case 'literal':
        return literalSql(expr.value, expr.type);
      case 'cast':
        return castSql(this.sql(expr.child), expr.child.type, expr.type, expr.mode, this);
      case 'call':
        return typed(this.#call(expr), expr.type);
      case 'aggregate':
        return typed(this.#aggregate(expr), expr.type);
    }
  }

  /** For WHERE and ON. The kernel finds a join's keys and a scan's ranges only among tests that stand side by side. */
  condition(expr: Expr): Sql {
    return (
      conjuncts(expr)
        .map((test) => this.sql(test))
        .join(' AND ') || 'TRUE'
    );
  }

  /** What `lower` gives with narrow sums. If it has any, it may overflow where the query would not. */
  withNarrowSums(lower: () => Sql): { sql: Sql; hasNarrowed: boolean } {
    const narrowing = (this.#narrowing = { hasNarrowed: false });
    try {
      return { sql: lower(), ...narrowing };
    } finally {
      this.#narrowing = undefined;
    }
  }

  #summand(call: AggregateCall): Sql | undefined {
    if (!this.#narrowing) return undefined;
    const sql = narrowSummand(call, (expr) => this.sql(expr));
    this.#narrowing.hasNarrowed ||= sql !== undefined;
    return sql;
  }

  #call(call: Call): Sql {
    const definition = definitionOf(call.name);
    if (definition.kind !== 'scalar')
      throw new RingsideError('INTERNAL_ERROR', `${call.name} is not a scalar function.`);
    return definition.lower(checked(call.args.map((arg) => this.sql(arg))), call, this);
  }

  #aggregate(call: AggregateCall, over = ''): Sql {
    const definition = definitionOf(call.name);
    if (definition.kind !== 'aggregate') throw new RingsideError('INTERNAL_ERROR', `${call.name} is not an aggregate.`);

    // The kernel computes arguments for all rows, even those that the filter drops because they would fail.
    const filter = call.filter && this.sql(call.filter);
    const args = call.args.map((arg) => {
      const value = this.#summand(call) ?? this.sql(arg);
      return filter && !isPlainTest(arg) ? `CASE WHEN ${filter} THEN ${value} END` : value;
    });

    const filtered = (tests: readonly (Sql | undefined)[], name: string, operands: readonly Sql[]) => {
      const where = tests.filter(Boolean).join(' AND ');
      return `${name}(${call.distinct ? 'DISTINCT ' : ''}${operands.join(', ')})${where && ` FILTER (WHERE ${where})`}${over}`;
    };
    const { timeZone, variable, host, share, apply } = this;
    return definition.lower(checked(args), call, {
      ...{ timeZone, variable, host, share, apply },
      windowed: over !== '',
      aggregate: (name, ...operands) => filtered([filter], name, operands),
      aggregateWhere: (test, name, ...operands) => filtered([filter, `(${test})`], name, operands),
    });
  }
}
