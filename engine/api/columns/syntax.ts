/** From what a program passes to the API, to the syntax that the analyzer takes. */
import { RingsideError } from '../../errors/error.ts';
import type { Expression, SortItem } from '../../sql/syntax.ts';
import { literalOf } from '../../values/user-values.ts';

/** These key what only the rest of the API may see. */
export const syntax = Symbol('syntax');
export const expansion = Symbol('expansion');
const sortItem = Symbol('sortItem');

export interface HasSyntax {
  readonly [syntax]: Expression;
  /** Set for `df.col('*')`: the columns that it stands for in a list. */
  readonly [expansion]?: readonly Expression[] | undefined;
}

export function isColumn(given: unknown): given is HasSyntax {
  return typeof given === 'object' && given !== null && syntax in given;
}

/** A column with a direction, for `orderBy`. */
export class SortOrder {
  readonly [sortItem]: SortItem;

  constructor(item: SortItem) {
    this[sortItem] = item;
  }
}

/** Anything but a column is a constant. */
export function valueSyntax(given: unknown): Expression {
  if (isColumn(given)) return given[syntax];
  if (Array.isArray(given)) return { kind: 'function', name: 'array', args: given.map(valueSyntax) };
  return { kind: 'resolved', expr: literalOf(given) };
}

export function columnSyntax(given: unknown): Expression {
  if (isColumn(given)) return given[syntax];
  throw new RingsideError('NOT_COLUMN', `Expected a Column, not a ${typeof given}. Use col, lit or expr to make one.`);
}

/** Dots divide a name into its parts, except between backticks. Anything else, spaces included, is part of the name. */
export function nameSyntax(given: HasSyntax | string): Expression {
  if (isColumn(given)) return given[syntax];
  if (typeof given !== 'string') {
    throw new RingsideError('NOT_COLUMN_OR_STR', `Expected a Column or a name, not a ${typeof given}.`);
  }

  const written = given.match(/`(?:[^`]|``)*`|[^.]+/g) ?? [''];
  const parts = written.map((part) => (/^`.*`$/s.test(part) ? part.slice(1, -1).replaceAll('``', '`') : part));
  return written.at(-1) === '*' ? { kind: 'star', qualifier: parts.slice(0, -1) } : { kind: 'name', parts };
}

/** Items one by one, or in an array. */
export type List<Item> = readonly (Item | readonly Item[])[];

export function listSyntax(given: List<HasSyntax | string>): Expression[] {
  return given.flat().flatMap((item) => (isColumn(item) ? item[expansion] : undefined) ?? [nameSyntax(item)]);
}

export function orderSyntax(keys: List<HasSyntax | string | SortOrder>): SortItem[] {
  return keys
    .flat()
    .map((key) => (key instanceof SortOrder ? key[sortItem] : { expression: nameSyntax(key), descending: false }));
}
