import { checkOptions } from '../../errors/arguments.ts';
import { combine } from '../../plan/analyzer/set-operation.ts';
import type { SetOperation } from '../../sql/syntax.ts';
import { Column } from '../columns/column.ts';
import { frame, subquerySyntax } from '../columns/subqueries.ts';
import type { Actions } from './actions.ts';
import { alignedByName } from './by-name.ts';
import type { Frame } from './frame.ts';
import { joined, type JoinKind, type JoinOn } from './join.ts';
import { RowMethods } from './row-methods.ts';

/** The methods of a DataFrame that bring it together with another. */
export abstract class CombiningMethods extends RowMethods {
  /** With names for `on`, each of those columns appears once in the result. */
  join(other: Actions, on?: JoinOn, how: JoinKind = 'inner'): this {
    return this.wrap(joined(this[frame], other[frame], on, how));
  }

  crossJoin(other: Actions): this {
    return this.join(other);
  }

  /** All the rows of both, with columns matched by position. Duplicates stay. */
  union(other: Actions): this {
    return this.#combine('union', true, [this[frame], other[frame]]);
  }

  unionAll(other: Actions): this {
    return this.union(other);
  }

  /** As `union`, with columns and nested fields matched by name. If allowed, those that a side lacks are NULL. */
  unionByName(other: Actions, allowMissingColumns: boolean | { allowMissingColumns?: boolean } = false): this {
    const options = typeof allowMissingColumns === 'object' ? allowMissingColumns : { allowMissingColumns };
    const fillsGaps = checkOptions(options, ['allowMissingColumns']).allowMissingColumns ?? false;
    return this.#combine('union', true, alignedByName(this[frame], other[frame], fillsGaps));
  }

  /** The distinct rows that are in both. */
  intersect(other: Actions): this {
    return this.#combine('intersect', false, [this[frame], other[frame]]);
  }

  /** Each row as often as the side with fewer of it has it. */
  intersectAll(other: Actions): this {
    return this.#combine('intersect', true, [this[frame], other[frame]]);
  }

  /** The distinct rows that the other does not have. */
  except(other: Actions): this {
    return this.#combine('except', false, [this[frame], other[frame]]);
  }

  subtract(other: Actions): this {
    return this.except(other);
  }

  /** Each row of the other takes away one copy of it. */
  exceptAll(other: Actions): this {
    return this.#combine('except', true, [this[frame], other[frame]]);
  }

  #combine(operator: SetOperation['operator'], all: boolean, [left, right]: readonly [Frame, Frame]): this {
    const relation = combine(left.relation, right.relation, { operator, all }, left.environment);
    return this.wrap(this[frame].renumbered(relation));
  }

  /** The value of the one column in the one row, for an expression of another DataFrame. With no row it is NULL. */
  scalar(): Column {
    return new Column(subquerySyntax('scalar', this));
  }

  /** Whether there is any row, for an expression of another DataFrame. */
  exists(): Column {
    return new Column(subquerySyntax('exists', this));
  }
}
