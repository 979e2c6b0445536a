import { unsupported } from '../../errors/error.ts';
import { resolveExpression } from '../../plan/analyzer/expression.ts';
import { projection, rowsOf } from '../../plan/analyzer/projection.ts';
import { columnsOf, copyOf, type Environment, type Relation, wrapped } from '../../plan/analyzer/relation.ts';
import { selectFrom } from '../../plan/analyzer/select.ts';
import { type Item, resolveSelectList } from '../../plan/analyzer/select-list.ts';
import type { Attribute, Expr } from '../../plan/expressions.ts';
import { limit } from '../../plan/nodes.ts';
import type { SessionState } from '../../session/state.ts';
import type { Expression, GroupBy, TableName } from '../../sql/syntax.ts';
import type { Value } from '../../values/value.ts';
import { Column } from '../columns/column.ts';
import { relationBehind } from '../columns/subqueries.ts';
import { Lineage, linkByPosition } from './lineage.ts';

/** A Column for what is already analysed. One of the plan's is then certain to be meant, however many share its name. */
export function columnFor(expr: Expr): Column {
  return new Column({ kind: 'resolved', expr });
}

export function groupedBy(keys: readonly Expression[]): GroupBy {
  return { items: keys.map((expression) => ({ kind: 'key', expression })) };
}

/** Looking a table up takes I/O, which a transformation cannot wait for. */
function tableOfSubquery(table: TableName): Relation {
  const relation = relationBehind(table);
  if (relation) return copyOf(relation);
  const remedy = "use spark.sql, or a DataFrame's scalar(), exists() or a column's isin(df)";
  throw unsupported(`Naming the table ${table.name.join('.')} in a DataFrame's expression (${remedy})`, table.position);
}

/** The inside of a DataFrame: an analysed relation, and the few steps from which all its methods are made. */
export class Frame {
  readonly session: SessionState;
  readonly relation: Relation;
  readonly lineage: Lineage;

  constructor(session: SessionState, relation: Relation, lineage = new Lineage()) {
    this.session = session;
    this.relation = relation;
    this.lineage = lineage;
  }

  get environment(): Environment {
    return { ...this.session.environment, table: tableOfSubquery };
  }

  get columns(): Attribute[] {
    return columnsOf(this.relation);
  }

  /** For a change under which the columns that stay keep their ids. */
  derive(change: (relation: Relation, environment: Environment) => Relation): Frame {
    return new Frame(this.session, change(this.relation, this.environment), new Lineage([{ from: this.lineage }]));
  }

  /** For a relation whose first columns are these, in order, under new ids. */
  renumbered(relation: Relation): Frame {
    const link = linkByPosition(this.lineage, this.columns, columnsOf(relation));
    return new Frame(this.session, relation, new Lineage([link]));
  }

  resolve(syntax: Expression): Expr {
    const context = { environment: this.environment, scopes: [this.relation.scope] };
    return resolveExpression(this.lineage.follow(syntax), context).expr;
  }

  items(list: readonly Expression[]): Item[] {
    const context = { environment: this.environment, scopes: [this.relation.scope] };
    return resolveSelectList(this.lineage.follow(list), context);
  }

  select(items: readonly Expression[], groupBy?: GroupBy): Frame {
    const select = this.lineage.follow({ items, groupBy });
    return this.derive((relation, environment) => selectFrom(relation, select, environment));
  }

  /** Changes the list of columns without looking up again those that stay. */
  reshape(change: (columns: Item[]) => Item[]): Frame {
    return this.derive((relation) => {
      const columns = relation.scope.visible.map(({ name, expr, qualifier, repeats }) => {
        return { name, expr, qualifier, repeats, passes: true };
      });
      return projection(rowsOf(relation), change(columns), relation.scope.sharedIds);
    });
  }

  limit(count: number | undefined, offset = 0): Frame {
    return this.derive((relation) => wrapped(relation, (plan) => limit(plan, count, offset)));
  }

  rows(): Promise<Value[][]> {
    return this.session.allRows(this.relation);
  }
}

/** Makes the DataFrame that a method gives. */
export type Wrap<Result> = (frame: Frame) => Result;
