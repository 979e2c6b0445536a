import { nearest } from '../../errors/suggest.ts';
import type { Name } from '../../sql/syntax.ts';
import type { Attribute, Expr } from '../expressions.ts';
import { analysisError, quotedName } from './errors.ts';

/** Something that a name can mean. */
export interface Binding<Bound extends Expr = Expr> {
  readonly name: string;
  readonly expr: Bound;
  /** The table, or the alias, that may stand before the name. */
  readonly qualifier: readonly string[];
  /** Left out of `*`, and found only when nothing else has the name: the keys of a USING join, from each side. */
  readonly hidden?: boolean;
  /** An alias from earlier in the same select list. */
  readonly lateral?: boolean;
  /** A parameter of a lambda. */
  readonly variable?: boolean;
  /** The id of the column that this one repeats, as in `SELECT a, a`: the two are not ambiguous. */
  readonly repeats?: number;
}

export function sameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

export function hasQualifier({ qualifier }: Binding, parts: readonly string[]): boolean {
  const tail = qualifier.slice(Math.max(0, qualifier.length - parts.length));
  return parts.length <= qualifier.length && parts.every((part, index) => sameName(part, tail[index] ?? ''));
}

function fullName({ qualifier, name }: Binding): string {
  return quotedName([...qualifier.slice(-1), name]);
}

/** A set of names, such as the columns of a FROM clause. As in Spark, letter case does not matter. */
export class Scope<Bound extends Expr = Attribute> {
  readonly bindings: readonly Binding<Bound>[];
  /** Ids that were on both sides of a join, so that a DataFrame's own column no longer says which side it means. */
  readonly sharedIds: ReadonlySet<number>;
  #byName: Map<string, Binding<Bound>[]> | undefined;

  constructor(bindings: readonly Binding<Bound>[], sharedIds: ReadonlySet<number> = new Set()) {
    this.bindings = bindings;
    this.sharedIds = sharedIds;
  }

  static of(columns: readonly Attribute[], qualifier: readonly string[] = []): Scope {
    return new Scope(columns.map((expr) => ({ name: expr.name, expr, qualifier })));
  }

  get visible(): Binding<Bound>[] {
    return this.bindings.filter((binding) => !binding.hidden);
  }

  /** What the name, or its first parts, mean. The parts left over are `fields` of that value. */
  find({ parts, position }: Name): { binding: Binding<Bound>; written: string; fields: readonly string[] } | undefined {
    this.#byName ??= Map.groupBy(this.bindings, ({ name }) => name.toLowerCase());

    for (const [index, written] of [...parts.entries()].reverse()) {
      const named = this.#byName.get(written.toLowerCase()) ?? [];
      const matches = named.filter((binding) => hasQualifier(binding, parts.slice(0, index)));
      const shown = matches.filter((binding) => !binding.hidden);
      const candidates = shown.length > 0 ? shown : matches;

      const identities = candidates.map(({ repeats, expr }) => repeats ?? (expr.kind === 'column' ? expr.id : expr));
      if (new Set(identities).size > 1) {
        const details = { name: quotedName(parts), candidates: candidates.map(fullName) };
        throw analysisError('AMBIGUOUS_REFERENCE', details, { position });
      }
      if (candidates[0]) return { binding: candidates[0], written, fields: parts.slice(index + 1) };
    }
    return undefined;
  }
}

export function unresolvedColumn({ parts, position }: Name, scopes: readonly Scope<Expr>[]): Error {
  const name = quotedName(parts);
  const known = scopes.flatMap((scope) => scope.visible);
  const spellings = known.map((binding) => (parts.length > 1 ? fullName(binding) : quotedName([binding.name])));
  return known.length === 0
    ? analysisError('UNRESOLVED_COLUMN.WITHOUT_SUGGESTION', { name }, { position })
    : analysisError('UNRESOLVED_COLUMN.WITH_SUGGESTION', { name, nearest: nearest(name, spellings, 5) }, { position });
}
