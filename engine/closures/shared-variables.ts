/**
 * Finds the variables that several functions share and one of them assigns to. The inspector gives each function a copy of
 * its scopes, so two copies count as one scope when they are at the same depth of one script and hold the same values.
 */
import type { Internals, Scope } from './inspector.ts';
import type { FunctionItem } from './parcel.ts';

interface Group {
  readonly key: string;
  readonly scope: Scope;
  /** Two functions from one place in the source come from two calls, whose scopes are apart however alike they look. */
  readonly places: Set<string>;
  readonly users: Map<string, { cells: FunctionItem['cells']; writes: boolean }[]>;
}

function holdTheSame({ object: a }: Scope, { object: b }: Scope): boolean {
  const names = Object.keys(a);
  return names.length === Object.keys(b).length && names.every((name) => Object.is(a[name], b[name]));
}

export class SharedVariables {
  readonly #groups: Group[] = [];

  /** Notes that a function uses these variables of one of its scopes. */
  use(
    { scopes, location }: Internals,
    scope: Scope,
    names: readonly string[],
    written: readonly string[],
    cells: FunctionItem['cells'],
  ): void {
    const key = `${location?.scriptId ?? ''} ${scopes.length - scopes.indexOf(scope)} ${scope.description}`;
    const place = `${location?.lineNumber ?? 0}:${location?.columnNumber ?? 0}`;
    const isOutermost = scope === scopes.at(-1);

    let group = this.#groups.find(
      (other) => other.key === key && (isOutermost || !other.places.has(place)) && holdTheSame(other.scope, scope),
    );
    if (!group) this.#groups.push((group = { key, scope, places: new Set(), users: new Map() }));
    group.places.add(place);
    for (const name of names)
      group.users.set(name, [...(group.users.get(name) ?? []), { cells, writes: written.includes(name) }]);
  }

  /** Gives each such variable a number, in the `cells` of all its users. */
  link(): void {
    const variables = this.#groups.flatMap(({ users }) => [...users]);
    variables.forEach(([name, users], cell) => {
      if (users.length > 1 && users.some(({ writes }) => writes)) for (const { cells } of users) cells[name] = cell;
    });
  }
}
