import { RingsideError } from '../errors/error.ts';
import { distinct } from '../plan/analyzer/grouping.ts';
import { joinRelations } from '../plan/analyzer/join.ts';
import { resolveName } from '../plan/analyzer/names.ts';
import { filterResult, orderResult } from '../plan/analyzer/over-result.ts';
import { projection, rowsOf } from '../plan/analyzer/projection.ts';
import { aliased, columnsOf, type Environment, type Relation, wrapped } from '../plan/analyzer/relation.ts';
import { sameName } from '../plan/analyzer/scope.ts';
import { selectFrom } from '../plan/analyzer/select.ts';
import { type Item, resolveSelectList } from '../plan/analyzer/select-list.ts';
import { combine } from '../plan/analyzer/set-operation.ts';
import { containsAggregate } from '../plan/expressions.ts';
import { type JoinType, limit } from '../plan/nodes.ts';
import { isNumeric } from '../plan/types.ts';
import type { SessionState } from '../session/state.ts';
import { parseExpression } from '../sql/parse.ts';
import type { Expression, JoinCriteria, Select, SetOperation } from '../sql/syntax.ts';
import { Actions, checkCount } from './actions.ts';
import { Column, type ColumnOrName, nameSyntax, SortOrder, syntax } from './column.ts';
import { GroupedData } from './grouped-data.ts';

const joinTypes = {
  inner: 'inner',
  cross: 'inner',
  left: 'left',
  left_outer: 'left',
  right: 'right',
  right_outer: 'right',
  full: 'full',
  outer: 'full',
  full_outer: 'full',
  semi: 'semi',
  left_semi: 'semi',
  anti: 'anti',
  left_anti: 'anti',
} as const satisfies Record<string, JoinType>;

export type JoinKind = keyof typeof joinTypes;

function joinTypeOf(written: string): JoinType {
  const plain = (name: string) => name.toLowerCase().replaceAll('_', '');
  const type = Object.entries(joinTypes).find(([name]) => plain(name) === plain(written))?.[1];
  if (type) return type;
  throw new RingsideError(
    'UNSUPPORTED_JOIN_TYPE',
    `There is no join "${written}". Use ${Object.keys(joinTypes).join(', ')}.`,
  );
}

/**
 * Rows with named, typed columns. A transformation gives a new DataFrame at once and computes nothing, but it is checked,
 * so a mistake throws at its own line.
 */
export class DataFrame extends Actions {
  readonly #session: SessionState;
  readonly #relation: Relation;

  /** Get one from a {@link Session}. */
  constructor(session: SessionState, relation: Relation) {
    super(session, relation);
    this.#session = session;
    this.#relation = relation;
  }

  #derive(change: (relation: Relation, environment: Environment) => Relation): DataFrame {
    return new DataFrame(this.#session, change(this.#relation, this.#session.environment));
  }

  #select(select: Omit<Select, 'kind' | 'from'>): DataFrame {
    return this.#derive((relation, environment) => selectFrom(relation, select, environment));
  }

  /** Changes the list of columns without looking up again those that stay. */
  #reshape(change: (columns: Item[]) => Item[]): DataFrame {
    return this.#derive((relation) => {
      const columns = relation.scope.visible.map((column) => ({ ...column, passes: true }));
      return projection(rowsOf(relation), change(columns), relation.scope.sharedIds);
    });
  }

  /** This DataFrame's own column of that name, which in a join tells it from the other side's. */
  col(name: string): Column {
    const written = nameSyntax(name);
    if (written.kind !== 'name') return new Column(written);
    const { expr, binding } = resolveName(written, {
      environment: this.#session.environment,
      scopes: [this.#relation.scope],
    });
    return new Column(
      binding && expr.kind === 'column' ? { kind: 'resolved', expr: { ...expr, name: binding.name } } : written,
    );
  }

  select(...columns: ColumnOrName[]): DataFrame {
    return this.#select({ items: columns.map(nameSyntax) });
  }

  /** As `select`, with each column in SQL. */
  selectExpr(...expressions: string[]): DataFrame {
    return this.#select({ items: expressions.map(parseExpression) });
  }

  /** Adds a column, or replaces the one of that name. */
  withColumn(name: string, column: Column): DataFrame {
    const context = { environment: this.#session.environment, scopes: [this.#relation.scope] };
    const [added] = resolveSelectList([column.as(name)[syntax]], context);
    if (!added || containsAggregate(added.expr)) {
      throw new RingsideError('MISSING_GROUP_BY', 'withColumn cannot take an aggregate. Use groupBy or agg.');
    }
    const isReplaced = (old: Item) => sameName(old.name, name);
    return this.#reshape((columns) =>
      columns.some(isReplaced) ? columns.map((old) => (isReplaced(old) ? added : old)) : [...columns, added],
    );
  }

  /** As in Spark, it does nothing if there is no such column. */
  withColumnRenamed(name: string, newName: string): DataFrame {
    return this.#reshape((columns) =>
      columns.map((column) =>
        sameName(column.name, name) ? { name: newName, expr: column.expr, qualifier: [], passes: false } : column,
      ),
    );
  }

  /** As in Spark, a name that no column has is passed over. */
  drop(...dropped: ColumnOrName[]): DataFrame {
    const { scope } = this.#relation;
    const targets = dropped.map((given) => {
      if (typeof given === 'string') return (column: Item) => sameName(column.name, given);
      const written = given[syntax];
      const target =
        written.kind === 'name'
          ? scope.find(written)?.binding.expr
          : written.kind === 'resolved'
            ? written.expr
            : undefined;
      return ({ expr }: Item) => expr.kind === 'column' && target?.kind === 'column' && expr.id === target.id;
    });
    return this.#reshape((columns) => columns.filter((column) => !targets.some((matches) => matches(column))));
  }

  /** The same rows with these names for the columns. */
  toDF(...names: string[]): DataFrame {
    return this.#derive((relation) => aliased(relation, [], names));
  }

  /** Names the rows, so that `'name.column'` means one of their columns after a join. */
  alias(name: string): DataFrame {
    return this.#derive((relation) => aliased(relation, [name]));
  }

  /** Keeps the rows for which the condition, a column or SQL, is true. */
  where(condition: Column | string): DataFrame {
    const test = typeof condition === 'string' ? parseExpression(condition) : nameSyntax(condition);
    return this.#derive((relation, environment) => filterResult(relation, test, environment));
  }

  filter(condition: Column | string): DataFrame {
    return this.where(condition);
  }

  /** `on` is a condition, or the names of columns that both sides have and that must be equal. */
  join(other: DataFrame, on?: Column | string | readonly string[], how: JoinKind = 'inner'): DataFrame {
    let criteria: JoinCriteria | undefined;
    if (on instanceof Column) criteria = { kind: 'on', condition: on[syntax] };
    else if (on !== undefined) criteria = { kind: 'using', columns: typeof on === 'string' ? [on] : on };
    return this.#derive((relation, environment) =>
      joinRelations(joinTypeOf(how), relation, other.#relation, criteria, environment),
    );
  }

  crossJoin(other: DataFrame): DataFrame {
    return this.join(other);
  }

  groupBy(...columns: ColumnOrName[]): GroupedData<DataFrame> {
    const keys = columns.map(nameSyntax);
    const groupBy = { items: keys.map((expression) => ({ kind: 'key', expression }) as const) };
    const numeric = columnsOf(this.#relation).filter(({ type }) => isNumeric(type));
    return new GroupedData(
      (aggregates: readonly Expression[]) => this.#select({ items: [...keys, ...aggregates], groupBy }),
      numeric.map((expr) => new Column({ kind: 'resolved', expr })),
    );
  }

  /** Aggregates all the rows as one group. */
  agg(...aggregates: Column[]): DataFrame {
    return this.groupBy().agg(...aggregates);
  }

  distinct(): DataFrame {
    return this.#derive(distinct);
  }

  orderBy(...keys: (ColumnOrName | SortOrder)[]): DataFrame {
    const items = keys.map((key) =>
      key instanceof SortOrder ? key[syntax] : { expression: nameSyntax(key), descending: false },
    );
    return this.#derive((relation, environment) => orderResult(relation, items, environment));
  }

  sort(...keys: (ColumnOrName | SortOrder)[]): DataFrame {
    return this.orderBy(...keys);
  }

  limit(count: number): DataFrame {
    return this.#derive((relation) => wrapped(relation, (plan) => limit(plan, checkCount(count, 'limit'))));
  }

  /** All the rows of both, with columns matched by position. Duplicates stay. */
  union(other: DataFrame): DataFrame {
    return this.#combine(other, 'union', true);
  }

  intersect(other: DataFrame): DataFrame {
    return this.#combine(other, 'intersect', false);
  }

  except(other: DataFrame): DataFrame {
    return this.#combine(other, 'except', false);
  }

  #combine(other: DataFrame, operator: SetOperation['operator'], all: boolean): DataFrame {
    return this.#derive((relation, environment) => combine(relation, other.#relation, { operator, all }, environment));
  }
}
