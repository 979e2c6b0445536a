/** Makes again what `pack` was given. */
import { types } from 'node:util';
import { deserialize } from 'node:v8';

import { messageOf, present, RingsideError } from '../errors/error.ts';
import { type Instance, instantiate } from './compile.ts';
import { constructorOf, remember } from './identities.ts';
import type { AnyFunction } from './inspector.ts';
import { type Address, valueAt } from './modules.ts';
import { type FunctionItem, type Item, ownExports, type Parcel, type Property, type Slot } from './parcel.ts';
import { recipes } from './recipes.ts';

/** Gives what a handle stands for here. */
export type Revive = (type: string, data: unknown) => unknown;

/** The constructors that were made here. Each stays the same function, and takes the variables of every new parcel. */
const instances = new WeakMap<AnyFunction, Instance>();

function imported(address: Address): unknown {
  try {
    return valueAt(address);
  } catch (error) {
    const problem = messageOf(error).split('\n')[0] ?? '';
    const message = `A function uses ${address.module ?? 'a global'}, which the executor cannot load: ${problem}. Executors need the driver's packages, at the same paths.`;
    throw new RingsideError('MODULE_NOT_FOUND', message);
  }
}

/** Each item is first made empty and is filled later, so that cycles close. */
class Unpacker {
  readonly #items: readonly Item[];
  readonly #revive: Revive;
  readonly #made = new Map<number, unknown>();
  readonly #fills: (() => void)[] = [];
  readonly #cells: unknown[] = [];

  constructor(items: readonly Item[], revive: Revive) {
    this.#items = items;
    this.#revive = revive;
  }

  complete(slot: Slot): unknown {
    const earlier = this.#fills.length;
    const value = this.#value(slot);
    while (this.#fills.length > earlier) this.#fills.pop()?.();
    return value;
  }

  readonly #value = (slot: Slot): unknown => {
    if (typeof slot !== 'object' || slot === null) return slot;
    const [index] = slot;
    if (!this.#made.has(index)) this.#made.set(index, this.#make(present(this.#items[index], 'item of a closure')));
    return this.#made.get(index);
  };

  #filled<Made>(made: Made, fill: (made: Made) => void): Made {
    this.#fills.push(() => fill(made));
    return made;
  }

  #make(item: Item): unknown {
    switch (item.kind) {
      case 'known':
        return imported(item.address);
      case 'own':
        return present(ownExports.get(item.name), item.name);
      case 'handle':
        return this.#revive(item.type, this.complete(item.data));
      case 'symbol':
        return item.registered ? Symbol.for(item.description ?? '') : Symbol(item.description);
      case 'prototype':
        return (this.#value(item.of) as AnyFunction).prototype;
      case 'recipe':
        return present(recipes[item.recipe], 'recipe')(...(item.args.map((arg) => this.complete(arg)) as never[]));
      case 'list':
        return this.#filled<unknown[]>([], (list) =>
          item.elements.forEach((element) => list.push(this.#value(element))),
        );
      case 'record':
        return this.#filled({}, (record) =>
          this.#define(
            record,
            item.keys.map((key, index) => ({ key, enumerable: true, value: item.values[index] })),
          ),
        );
      case 'object':
        return this.#filled(item.seed, (object) => this.#fillObject(object, item));
      case 'function':
        return this.#function(item);
    }
  }

  #define(owner: object, properties: readonly Property[]): void {
    for (const property of properties) {
      const content =
        'value' in property
          ? { value: this.#value(property.value), writable: true }
          : ({ get: this.#value(property.get), set: this.#value(property.set) } as PropertyDescriptor);
      const key = this.#value(property.key) as PropertyKey;
      Reflect.defineProperty(owner, key, { ...content, enumerable: property.enumerable, configurable: true });
    }
  }

  #fillObject(object: object, { prototype, properties, contents }: Extract<Item, { kind: 'object' }>): void {
    const values = contents.map(this.#value);
    if (types.isMap(object)) for (let at = 0; at < values.length; at += 2) object.set(values[at], values[at + 1]);
    if (types.isSet(object)) for (const value of values) object.add(value);
    if (Array.isArray(object)) for (const value of values) object.push(value);
    Reflect.setPrototypeOf(object, this.#value(prototype) as object | null);
    this.#define(object, properties);
  }

  #function(item: FunctionItem): AnyFunction {
    const { identity, variables, eager, properties, prototype } = item;
    const known = identity === undefined ? undefined : constructorOf(identity);
    const instance = known ? instances.get(known) : instantiate(item, this.#cells);
    // One that was written in this thread is left as it is.
    if (!instance) return present(known, 'constructor');

    const assign = (names: readonly string[]) =>
      names.forEach((name) => instance.set(name, this.#value(variables[name])));
    assign(eager);
    const fn = known ?? instance.define();
    if (identity !== undefined) {
      remember(fn, identity);
      instances.set(fn, instance);
    }

    return this.#filled(fn, () => {
      assign(Object.keys(variables));
      this.#define(fn, properties);
      if (!prototype) return;
      Reflect.setPrototypeOf(fn.prototype as object, this.#value(prototype.parent) as object | null);
      this.#define(fn.prototype as object, prototype.properties);
    });
  }
}

const noHandles: Revive = (type) => {
  throw new RingsideError(
    'TASK_NOT_SERIALIZABLE',
    `The class of a record uses a ${type}, which only a task's functions can.`,
  );
};

export function unpack(bytes: Uint8Array, revive = noHandles): unknown {
  const { root, items } = deserialize(bytes) as Parcel;
  return new Unpacker(items, revive).complete(root);
}
