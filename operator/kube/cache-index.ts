/** The objects of a cache by group, so that finding a few does not take a look at all. */
export class Index<Value> {
  readonly #groupOf: (object: Value) => string | undefined;
  readonly #members = new Map<string, Map<string, Value>>();
  /** By the key of each object that is in one. */
  readonly #groups = new Map<string, string>();

  constructor(groupOf: (object: Value) => string | undefined) {
    this.#groupOf = groupOf;
  }

  membersOf(group: string): Value[] {
    return [...(this.#members.get(group)?.values() ?? [])];
  }

  set(key: string, object: Value): void {
    this.delete(key);
    const group = this.#groupOf(object);
    if (group === undefined) return;

    this.#groups.set(key, group);
    this.#members.set(group, (this.#members.get(group) ?? new Map<string, Value>()).set(key, object));
  }

  delete(key: string): void {
    const group = this.#groups.get(key);
    if (group === undefined) return;

    this.#groups.delete(key);
    const members = this.#members.get(group);
    members?.delete(key);
    if (members?.size === 0) this.#members.delete(group);
  }
}
