import { types as runtime } from 'node:util';

import { checkChoice, checkCount, checkOptions, invalidArgument, listOf } from '../../errors/arguments.ts';
import { unsupported } from '../../errors/error.ts';
import { filterResult } from '../../plan/analyzer/over-result.ts';
import type { Item } from '../../plan/analyzer/select-list.ts';
import type { Attribute } from '../../plan/expressions.ts';
import { type DataType, isFloating, isNumeric } from '../../plan/types.ts';
import { balanced, operator } from '../../sql/operators.ts';
import { Column } from '../columns/column.ts';
import { nameSyntax, syntax } from '../columns/syntax.ts';
import { coalesce, col, lit, nanvl, not, when } from '../functions/basics.ts';
import { array, array_compact, array_size } from '../functions/collections.ts';
import { columnFor, type Frame, type Wrap } from './frame.ts';

export type Scalar = number | bigint | string | boolean;

/** The names of the columns to look at. If left out, all of them. */
export type Subset = string | readonly string[];

export interface DropOptions {
  /** Whether `any` missing value drops a row, which is the default, or only `all` do. */
  readonly how?: 'any' | 'all' | undefined;
  /** Takes the place of `how`: a row stays if it has this many values. */
  readonly thresh?: number | undefined;
  readonly subset?: Subset | undefined;
}

export type Replacements = ReadonlyMap<Scalar, Scalar | null> | Readonly<Record<string, string | null>>;

function kindOf(value: Scalar): 'number' | 'string' | 'boolean' {
  const kind = typeof value === 'bigint' ? 'number' : typeof value;
  return checkChoice(kind, ['number', 'string', 'boolean'], 'The type of a value to fill in or replace');
}

function suits(value: Scalar, type: DataType): boolean {
  return kindOf(value) === (isNumeric(type) ? 'number' : type.kind);
}

function castTo(value: Scalar | null, type: DataType): Column {
  return new Column({ kind: 'cast', operand: lit(value)[syntax], type, orNull: false });
}

function filled(column: Attribute, value: Scalar): Column {
  const own = columnFor(column);
  return coalesce(isFloating(column.type) ? nanvl(own, castTo(null, column.type)) : own, castTo(value, column.type));
}

function pairsOf(from: readonly Scalar[], to: Scalar | null | readonly (Scalar | null)[] | undefined) {
  const targets = to === undefined ? [] : Array.isArray(to) ? listOf(to) : from.flatMap(() => listOf(to));
  if (targets.length !== from.length) throw invalidArgument('replace needs a new value for each old one.');
  return from.map((old, index) => [old, targets[index] ?? null] as const);
}

/** What a DataFrame's `na` gives. A value is missing if it is NULL or NaN. */
export class DataFrameNaFunctions<Result> {
  readonly #frame: Frame;
  readonly #wrap: Wrap<Result>;

  constructor(frame: Frame, wrap: Wrap<Result>) {
    this.#frame = frame;
    this.#wrap = wrap;
  }

  /** Drops the rows that miss values. A number is the fewest values that a row must have. */
  drop(options?: DropOptions | readonly string[]): Result;
  drop(how: 'any' | 'all' | number, subset?: Subset): Result;
  drop(first: DropOptions | readonly string[] | 'any' | 'all' | number = {}, names?: Subset): Result {
    if (typeof first === 'string') return this.drop({ how: first, subset: names });
    if (typeof first === 'number') return this.drop({ thresh: first, subset: names });
    if ('length' in first) return this.drop({ subset: first });

    const { how = 'any', thresh, subset } = checkOptions(first, ['how', 'thresh', 'subset']);
    const columns = subset === undefined ? this.#frame.columns.map(columnFor) : listOf(subset).map(col);
    const tests = columns.map((column) =>
      isFloating(this.#frame.resolve(column[syntax]).type)
        ? column.isNotNull().and(not(column.isNaN()))
        : column.isNotNull(),
    );

    const needsAll = checkChoice(how, ['any', 'all'], 'how') === 'any';
    const marks = tests.map((test) => when(test, true));
    const condition =
      thresh === undefined
        ? balanced(needsAll ? 'and' : 'or', [lit(needsAll), ...tests].map(nameSyntax))
        : array_size(array_compact(array(marks))).geq(checkCount(thresh, 'thresh'))[syntax];
    return this.#wrap(this.#frame.derive((relation, environment) => filterResult(relation, condition, environment)));
  }

  /** One value goes into the columns of its kind: numeric, string or boolean. An object gives a value for each name. */
  fill(value: Scalar | Readonly<Record<string, Scalar>>, subset?: Subset): Result {
    if (typeof value !== 'object') {
      const columns = this.#columns(subset).filter(({ type }) => suits(value, type));
      return this.#changed(columns.map((column) => [column, filled(column, value)]));
    }
    if (subset !== undefined)
      throw invalidArgument('fill takes no subset with an object, whose keys name the columns.');
    return this.#changed(
      Object.entries(value).flatMap(([name, own]) =>
        this.#columns(name).map((column) => [column, filled(column, own)] as const),
      ),
    );
  }

  /** Replaces values in the columns of their kind. The new ones are cast to each column's type. */
  replace(replacements: Replacements, subset?: Subset): Result;
  replace(from: Scalar | readonly Scalar[], to: Scalar | null | readonly (Scalar | null)[], subset?: Subset): Result;
  replace(
    from: Replacements | Scalar | readonly Scalar[],
    to?: Scalar | null | readonly (Scalar | null)[],
    subset?: Subset,
  ) {
    if (typeof from !== 'object' || Array.isArray(from)) {
      return this.#replaced(pairsOf(listOf(from as Scalar | Scalar[]), to), subset);
    }
    const pairs = runtime.isMap(from) ? [...from] : Object.entries(from);
    return this.#replaced(pairs, to as Subset | undefined);
  }

  #replaced(pairs: readonly (readonly [Scalar, Scalar | null])[], subset: Subset | undefined): Result {
    const values = pairs.flat().filter((value) => value !== null);
    if (new Set(values.map(kindOf)).size > 1) {
      throw invalidArgument('The old and new values of replace must be all numbers, all strings or all booleans.');
    }

    const replaced = (column: Attribute) => {
      const own = columnFor(column);
      const branches = pairs.flatMap(([old, next]) => [own.equalTo(old), castTo(next, column.type)]);
      return new Column(operator('$case', [...branches, own].map(nameSyntax)));
    };
    const columns = this.#columns(subset).filter(({ type }) => values.some((value) => suits(value, type)));
    return this.#changed(columns.map((column) => [column, replaced(column)]));
  }

  #columns(subset: Subset | undefined): Attribute[] {
    if (subset === undefined) return this.#frame.columns;
    return this.#frame.items(listOf(subset).map(nameSyntax)).map(({ name, expr }) => {
      if (expr.kind === 'column') return expr;
      throw unsupported(`Filling in or replacing the nested field ${name}`);
    });
  }

  #changed(changes: readonly (readonly [Attribute, Column])[]): Result {
    const byId = new Map(changes.map(([{ id }, column]) => [id, this.#frame.resolve(column[syntax])]));
    const changed = (item: Item): Item => {
      const expr = item.expr.kind === 'column' ? byId.get(item.expr.id) : undefined;
      return expr ? { name: item.name, expr, qualifier: [], passes: false } : item;
    };
    return this.#wrap(this.#frame.reshape((items) => items.map(changed)));
  }
}
