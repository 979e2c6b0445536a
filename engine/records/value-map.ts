import { spelling } from './keys.ts';

/** Numbers keys, by value, in the order in which they are first seen. */
export class KeyIndex<Key = unknown> {
  readonly keys: Key[] = [];
  readonly #simple = new Map<unknown, number>();
  readonly #compound = new Map<string, number>();

  find(key: Key): number | undefined {
    return typeof key === 'object' && key !== null ? this.#compound.get(spelling(key)) : this.#simple.get(key);
  }

  /** The key's number, which for a new key is the number of keys there were. */
  add(key: Key): number {
    const isCompound = typeof key === 'object' && key !== null;
    const map: Map<unknown, number> = isCompound ? this.#compound : this.#simple;
    const name = isCompound ? spelling(key) : key;
    let index = map.get(name);
    if (index === undefined) map.set(name, (index = this.keys.push(key) - 1));
    return index;
  }
}

/** A Map in which an array, an object, a date or bytes find the entry of any equal key. */
export class ValueMap<Key, Value> extends Map<Key, Value> {
  readonly #index = new KeyIndex<Key>();

  constructor(entries: Iterable<readonly [Key, Value]> = []) {
    super();
    for (const [key, value] of entries) this.set(key, value);
  }

  #stored(key: Key): Key {
    return this.#index.keys[this.#index.find(key) ?? -1] ?? key;
  }

  override get(key: Key): Value | undefined {
    return super.get(this.#stored(key));
  }

  override has(key: Key): boolean {
    return super.has(this.#stored(key));
  }

  override set(key: Key, value: Value): this {
    return super.set(this.#index.keys[this.#index.add(key)] as Key, value);
  }

  override delete(key: Key): boolean {
    return super.delete(this.#stored(key));
  }
}

/** An ordinary Map, unless a key needs more. */
export function mapOf<Key, Value>(entries: readonly (readonly [Key, Value])[]): Map<Key, Value> {
  return entries.some(([key]) => typeof key === 'object' && key !== null) ? new ValueMap(entries) : new Map(entries);
}
