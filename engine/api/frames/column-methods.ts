import { checkDistinct } from '../../catalog/names.ts';
import { RingsideError } from '../../errors/error.ts';
import { quotedName } from '../../plan/analyzer/errors.ts';
import { expandStar } from '../../plan/analyzer/names.ts';
import { aliased } from '../../plan/analyzer/relation.ts';
import { sameName } from '../../plan/analyzer/scope.ts';
import type { Item } from '../../plan/analyzer/select-list.ts';
import { containsAggregate } from '../../plan/expressions.ts';
import { parseExpression } from '../../sql/parse.ts';
import type { Expression, Star } from '../../sql/syntax.ts';
import { Column, type ColumnOrName } from '../columns/column.ts';
import { frame } from '../columns/subqueries.ts';
import { columnSyntax, type List, listSyntax, nameSyntax, syntax } from '../columns/syntax.ts';
import { Actions } from './actions.ts';
import type { Frame } from './frame.ts';

function ownStar({ relation, lineage, environment }: Frame, star: Star): Column {
  const found = expandStar(star, { environment, scopes: [relation.scope] });
  const columns = found.flatMap(({ name, expr }) => (expr.kind === 'column' ? [lineage.own({ ...expr, name })] : []));
  return new Column(star, columns.length === found.length ? columns : undefined);
}

/** The id of the column that an argument of `drop` means, if it means one. */
function droppedId({ relation, lineage }: Frame, given: Expression): number | undefined {
  const target = lineage.follow(given);
  if (target.kind === 'name') {
    const found = relation.scope.find(target);
    return found?.fields.length === 0 ? found.binding.expr.id : undefined;
  }
  if (target.kind !== 'resolved' || target.expr.kind !== 'column') return undefined;
  if (!relation.scope.sharedIds.has(target.expr.id)) return target.expr.id;
  throw new RingsideError(
    'AMBIGUOUS_COLUMN_REFERENCE',
    `${quotedName([target.expr.name])} can be of either side of a join. Take it from one of the two sides themselves.`,
  );
}

/** The methods of a DataFrame that choose, compute and name its columns. */
export abstract class ColumnMethods extends Actions {
  /** This DataFrame's own column of that name, which in a join tells it from the other side's. `'*'` is all of them. */
  col(name: string): Column {
    const { relation, lineage } = this[frame];
    const written = nameSyntax(name);
    if (written.kind === 'star') return ownStar(this[frame], written);

    this[frame].resolve(written);
    const found = written.kind === 'name' ? relation.scope.find(written) : undefined;
    if (!found) return new Column(written);

    const { binding, fields } = found;
    const own = new Column(lineage.own({ ...binding.expr, name: binding.name }));
    const last = fields.at(-1);
    return last === undefined ? own : fields.reduce((value, field) => value.getField(field), own).as(last);
  }

  select(...columns: List<ColumnOrName>): this {
    return this.wrap(this[frame].select(listSyntax(columns)));
  }

  /** As `select`, with each column in SQL. */
  selectExpr(...expressions: List<string>): this {
    return this.wrap(this[frame].select(expressions.flat().map(parseExpression)));
  }

  /** Adds a column, or replaces the one of that name. */
  withColumn(name: string, column: Column): this {
    return this.withColumns({ [name]: column });
  }

  /** As `withColumn` for each entry, all computed from the columns as they were. */
  withColumns(columns: Readonly<Record<string, Column>>): this {
    checkDistinct(Object.keys(columns));
    const named = Object.entries(columns).map(([name, column]) => new Column(columnSyntax(column)).as(name)[syntax]);
    const items = this[frame].items(named);
    if (items.some(({ expr }) => containsAggregate(expr))) {
      throw new RingsideError('MISSING_GROUP_BY', 'withColumn cannot take an aggregate. Use groupBy, agg or over.');
    }

    const byName = new Map(items.map((item) => [item.name.toLowerCase(), item]));
    const replaced = (old: Item) => byName.get(old.name.toLowerCase()) ?? old;
    return this.wrap(
      this[frame].reshape((old) => {
        const kept = old.map(replaced);
        return [...kept, ...items.filter((item) => !kept.includes(item))];
      }),
    );
  }

  /** As in Spark, it does nothing if there is no such column. */
  withColumnRenamed(name: string, newName: string): this {
    return this.withColumnsRenamed({ [name]: newName });
  }

  /** As `withColumnRenamed` for each entry in turn. */
  withColumnsRenamed(names: Readonly<Record<string, string>>): this {
    const entries = Object.entries(names);
    const renamed = (column: Item): Item => {
      const name = entries.reduce((current, [from, to]) => (sameName(current, from) ? to : current), column.name);
      return name === column.name ? column : { name, expr: column.expr, qualifier: [], passes: false };
    };
    return this.wrap(this[frame].reshape((columns) => columns.map(renamed)));
  }

  /** As in Spark, a name that no column has is passed over. */
  drop(...dropped: List<ColumnOrName>): this {
    const given = dropped.flat();
    const names = new Set(given.filter((item) => typeof item === 'string').map((name) => name.toLowerCase()));
    const targets = listSyntax(given.filter((item) => typeof item !== 'string'));
    const ids = new Set(targets.map((target) => droppedId(this[frame], target)));

    const stays = ({ name, expr }: Item) =>
      !names.has(name.toLowerCase()) && !(expr.kind === 'column' && ids.has(expr.id));
    return this.wrap(this[frame].reshape((columns) => columns.filter(stays)));
  }

  /** The same rows with these names for the columns. */
  toDF(...names: List<string>): this {
    return this.wrap(this[frame].derive((relation) => aliased(relation, [], names.flat())));
  }

  /** Names the rows, so that `'name.column'` means one of their columns after a join. */
  alias(name: string): this {
    return this.wrap(this[frame].derive((relation) => aliased(relation, [name])));
  }
}
