/**
 * Which DataFrames another was made from. A column that was taken from one of them with `col` is followed along these
 * links to the id that it has now, so it still means its own side when a DataFrame has been joined with itself.
 */
import { MAX_EXPRESSION_DEPTH } from '../../plan/analyzer/expression.ts';
import type { Attribute } from '../../plan/expressions.ts';
import type { Expression, Resolved } from '../../sql/syntax.ts';
import { UserFunction } from '../../udf/body.ts';

export interface Link {
  readonly from: Lineage;
  /** The columns that come through, by their ids before and after. Absent only for a sole link, which changes none. */
  readonly ids?: ReadonlyMap<number, number>;
}

/** Where the paths from a column lead: to one id, or to more than one. */
type Destination = number | 'ambiguous';

const owners = new WeakMap<object, Lineage>();

export function linkByPosition(from: Lineage, before: readonly Attribute[], after: readonly Attribute[]): Link {
  return { from, ids: new Map(before.map(({ id }, index) => [id, after[index]?.id ?? id])) };
}

export class Lineage {
  readonly #links: readonly Link[];
  readonly #changesIds: boolean;

  constructor(links: readonly Link[] = []) {
    this.#links = links;
    this.#changesIds = links.some(
      ({ from, ids }) => from.#changesIds || ids?.entries().some(([before, after]) => before !== after),
    );
  }

  /** A reference to a column of this DataFrame. */
  own(column: Attribute): Expression {
    const reference: Resolved = { kind: 'resolved', expr: column };
    owners.set(reference, this);
    return reference;
  }

  /** The syntax, with each such reference as it is here. One that cannot be followed stays, for the analyzer to judge. */
  follow<Syntax>(syntax: Syntax): Syntax {
    return this.#changesIds ? (this.#rewrite(syntax, 0) as Syntax) : syntax;
  }

  /** What is too deep for the analyzer is left for it to refuse. */
  #rewrite(node: unknown, depth: number): unknown {
    if (typeof node !== 'object' || node === null || node instanceof UserFunction || depth > 2 * MAX_EXPRESSION_DEPTH)
      return node;
    if (Array.isArray(node)) return node.map((part) => this.#rewrite(part, depth));
    if (!('kind' in node) || (node.kind !== 'resolved' && node.kind !== 'table')) {
      return Object.fromEntries(Object.entries(node).map(([key, part]) => [key, this.#rewrite(part, depth + 1)]));
    }

    const owner = owners.get(node);
    if (!owner) return node;
    const column = (node as Resolved).expr as Attribute;
    const id = Lineage.#trace(this, owner, column.id);
    return typeof id === 'number' ? { ...node, expr: { ...column, id } } : node;
  }

  /** A side of a join that is the owner itself wins over one that was only made from it. */
  static #trace(start: Lineage, owner: Lineage, id: number): Destination | undefined {
    let lineage = start;
    for (let [only] = lineage.#links; lineage !== owner && only && !only.ids; [only] = lineage.#links)
      lineage = only.from;
    if (lineage === owner) return id;

    const direct = lineage.#links.filter(({ from }) => from === owner);
    const found = (direct.length > 0 ? direct : lineage.#links).flatMap(({ from, ids }) => {
      const before = Lineage.#trace(from, owner, id);
      return (ids && typeof before === 'number' ? ids.get(before) : before) ?? [];
    });
    return found.length > 1 ? 'ambiguous' : found[0];
  }
}
