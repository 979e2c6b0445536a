/** Turns a value into bytes, with the functions in it and all that they use. */
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { types } from 'node:util';
import { serialize } from 'node:v8';

import { isError, RingsideError } from '../errors/error.ts';
import { identityOf } from './identities.ts';
import { type AnyFunction, type Internals, internalsOf, originOf, urlOf } from './inspector.ts';
import * as modules from './modules.ts';
import { obstacleIn, ownerOf } from './obstacles.ts';
import { asHandle, type FunctionItem, type Handle, type Item, ownExports, type Property, type Slot } from './parcel.ts';
import { sourcePlace } from './places.ts';
import { constructionOf } from './recipes.ts';
import { SharedVariables } from './shared-variables.ts';
import { BASE_CLASS, IMPORT_META, type Reading, readSource, SELF, THIS } from './source.ts';

/** How a value was reached. */
interface Trail {
  readonly from?: Trail | undefined;
  readonly step: string;
  /** Set when the step is a variable of a function, which was written there. */
  readonly usedBy?: FunctionItem['origin'];
}

export interface Packed {
  readonly bytes: Uint8Array;
  /** The broadcast variables and accumulators in it, which must live as long as the bytes are in use. */
  readonly handles: readonly Handle[];
}

const INTRINSIC = new Set<PropertyKey>(['length', 'prototype', 'arguments', 'caller', 'constructor']);

export function isPlain(value: object): boolean {
  const prototype = Reflect.getPrototypeOf(value);
  if (prototype === Object.prototype) return true;
  return prototype !== null && Reflect.getPrototypeOf(prototype) === null && ownerOf(prototype)?.name === 'Object';
}

function importMetaOf(url: string): object {
  const filename = url.startsWith('file:') ? fileURLToPath(url) : url;
  return { url, filename, dirname: dirname(filename) };
}

class Packer {
  readonly items: Item[] = [];
  readonly handles: Handle[] = [];
  readonly #waiting: [value: object | symbol, trail: Trail][] = [];
  readonly #indexes = new Map<unknown, number>();
  readonly #shared = new SharedVariables();
  readonly #own = new Map([...ownExports].map(([name, value]) => [value, name]));
  readonly #nodes = new Map<object, boolean>();

  /** It works through a queue, so that a long chain of objects cannot overflow the stack. */
  all(value: unknown, name: string): Slot {
    const root = this.#slot(value, { step: name });
    for (const [next, trail] of this.#waiting) this.items.push(this.#item(next, trail));
    this.#shared.link();
    return root;
  }

  #slot(value: unknown, trail: Trail): Slot {
    if (value === null || !['object', 'function', 'symbol'].includes(typeof value)) return value as Slot;
    if (!this.#indexes.has(value)) this.#indexes.set(value, this.#waiting.push([value as object, trail]) - 1);
    return [this.#indexes.get(value) ?? 0];
  }

  #slots(values: Iterable<unknown>, from: Trail): Slot[] {
    const trail = { from, step: '[…]' };
    return Array.from(values, (value) => this.#slot(value, trail));
  }

  #refuse(trail: Trail, what: string): never {
    let [path, at] = [trail.step, trail];
    for (; at.from && !at.usedBy; at = at.from) path = at.from.step + path;
    const subject = at.usedBy ? `The function at ${sourcePlace(at.usedBy)} uses \`${path}\`, which` : path;
    throw new RingsideError('TASK_NOT_SERIALIZABLE', `${subject} cannot be sent to executors: it is ${what}.`);
  }

  #item(value: object | symbol, trail: Trail): Item {
    if (typeof value === 'symbol') {
      const name = value.description?.replace(/^Symbol\./, '') ?? '';
      if (Reflect.get(Symbol, name) === value)
        return { kind: 'known', address: { module: undefined, path: ['Symbol', name] } };
      return { kind: 'symbol', description: value.description, registered: Symbol.keyFor(value) !== undefined };
    }

    const [name, address] = [this.#own.get(value), modules.knownAddress(value)];
    if (name !== undefined) return { kind: 'own', name };
    if (address) return { kind: 'known', address };
    if (types.isProxy(value)) return this.#refuse(trail, 'a Proxy');
    return typeof value === 'function' ? this.#function(value as AnyFunction, trail) : this.#object(value, trail);
  }

  #properties(owner: object, keys: readonly (string | symbol)[], from: Trail): Property[] {
    return keys.map((name) => {
      const trail = { from, step: `.${String(name)}` };
      const { enumerable = false, ...rest } = Reflect.getOwnPropertyDescriptor(owner, name) ?? {};
      const key = this.#slot(name, trail);
      if ('value' in rest) return { key, enumerable, value: this.#slot(rest.value, trail) };
      return { key, enumerable, get: this.#slot(rest.get, trail), set: this.#slot(rest.set, trail) };
    });
  }

  #record(value: object, from: Trail): Item {
    const entries: [string, unknown][] = Object.entries(value);
    const values = entries.map(([key, entry]) => this.#slot(entry, { from, step: `.${key}` }));
    return { kind: 'record', keys: entries.map(([key]) => key), values };
  }

  #object(value: object, trail: Trail): Item {
    if (types.isModuleNamespaceObject(value)) {
      const address = modules.addressOfNamespace(value as Record<string, unknown>);
      return address ? { kind: 'known', address } : this.#record(value, trail);
    }
    if (Array.isArray(value) && value.constructor.name === 'Array')
      return { kind: 'list', elements: this.#slots(value, trail) };

    const owner = ownerOf(value);
    if (owner) return { kind: 'prototype', of: this.#slot(owner, trail) };
    if (asHandle in value) {
      const { type, data } = (value as Handle)[asHandle]();
      this.handles.push(value as Handle);
      return { kind: 'handle', type, data: this.#slot(data, trail) };
    }

    const construction = constructionOf(value);
    if (construction) return { kind: 'recipe', recipe: 'construct', args: this.#slots(construction, trail) };
    if (!isPlain(value)) return this.#instance(value, trail);

    const descriptors = Reflect.ownKeys(value).map(
      (key) => typeof key === 'string' && Reflect.getOwnPropertyDescriptor(value, key),
    );
    const isData = descriptors.every((each) => each && each.enumerable && 'value' in each);
    const hasCode = !isData || descriptors.some((each) => each && typeof each.value === 'function');
    const address = hasCode ? modules.addressOfExports(value) : undefined;
    if (address) return { kind: 'known', address };
    return isData ? this.#record(value, trail) : this.#instance(value, trail);
  }

  #instance(value: object, trail: Trail): Item {
    const obstacle = obstacleIn(value, (prototype) => this.#isNodes(prototype));
    if (obstacle) this.#refuse(trail, obstacle);

    const isIndexed = Array.isArray(value) || ArrayBuffer.isView(value);
    const isWhole = [
      types.isDate,
      types.isRegExp,
      types.isArrayBufferView,
      types.isArrayBuffer,
      types.isBoxedPrimitive,
    ];
    const [seed, contents]: [object, Iterable<unknown>] = types.isMap(value)
      ? [new Map(), [...value].flat()]
      : types.isSet(value)
        ? [new Set(), value]
        : Array.isArray(value)
          ? [[], value]
          : [isWhole.some((is) => is(value)) ? value : isError(value) ? new Error() : {}, []];
    const keys = isIndexed ? [] : Reflect.ownKeys(value).filter((key) => key !== 'stack' || !isError(value));
    return {
      kind: 'object',
      seed,
      prototype: this.#slot(Reflect.getPrototypeOf(value), trail),
      properties: this.#properties(value, keys, trail),
      contents: this.#slots(contents, trail),
    };
  }

  #isNodes(prototype: object): boolean {
    if (!this.#nodes.has(prototype)) {
      const owner = ownerOf(prototype);
      const location = owner && internalsOf(owner).location;
      this.#nodes.set(prototype, !location || urlOf(location).startsWith('node:'));
    }
    return this.#nodes.get(prototype) ?? false;
  }

  #function(fn: AnyFunction, trail: Trail): Item {
    const internals = internalsOf(fn);
    const { bound, location, scopes } = internals;
    const recipe = (name: string, args: unknown[]): Item => ({
      kind: 'recipe',
      recipe: name,
      args: this.#slots(args, trail),
    });
    if (bound) return recipe('bind', [bound.target, bound.self, ...bound.args]);
    if (!location) return this.#refuse(trail, 'a native function');

    const url = urlOf(location);
    const address = modules.isPackaged(url) ? modules.addressInPackage(fn, url) : undefined;
    if (address) return { kind: 'known', address };
    if (url.startsWith('node:')) {
      const { original, mod } = scopes[0]?.object ?? {};
      if (url === 'node:internal/util' && typeof original === 'function') return recipe('promisify', [original]);
      if (fn.name === 'require' && mod) return recipe('require', [(mod as NodeJS.Module).filename]);
      return this.#refuse(trail, "one of Node's inner functions");
    }

    const text = Function.prototype.toString.call(fn);
    const reading =
      readSource(text) ?? this.#refuse(trail, "a method that uses its class's private names. Pass an arrow function");
    const origin = originOf(text, location);
    const item = this.#code(fn, reading, internals, origin, trail);
    if (!reading.borrows) return item;

    const use = { step: reading.borrows, usedBy: origin };
    if (reading.borrows === 'super')
      this.#refuse(use, 'part of the method around the function. Call it from another method');
    const self = scopes.find(({ object }) => Object.hasOwn(object, SELF))?.object[SELF] as (() => unknown) | undefined;
    if (!self)
      this.#refuse(
        use,
        'hidden from Ringside unless `ringside run` loads the program. Copy what is needed to a constant',
      );
    return { ...item, variables: { ...item.variables, [THIS]: this.#slot(self(), use) }, eager: [...item.eager, THIS] };
  }

  #code(
    fn: AnyFunction,
    reading: Reading,
    internals: Internals,
    origin: FunctionItem['origin'],
    trail: Trail,
  ): FunctionItem {
    const { form, text, free, written, eager } = reading;
    const supplied = new Map([
      [BASE_CLASS, Reflect.getPrototypeOf(fn)],
      [IMPORT_META, importMetaOf(origin.url)],
    ]);
    const [variables, cells]: [Record<string, Slot>, FunctionItem['cells']] = [{}, {}];

    // A name that is in no scope is a global, which the executor has by itself.
    const byScope = Map.groupBy(free, (name) => internals.scopes.find(({ object }) => Object.hasOwn(object, name)));
    for (const [scope, names] of byScope) {
      if (scope) this.#shared.use(internals, scope, names, written, cells);
      for (const name of scope ? names : names.filter((each) => supplied.has(each))) {
        variables[name] = this.#slot(scope ? scope.object[name] : supplied.get(name), { step: name, usedBy: origin });
      }
    }

    // A class's methods and accessors come back with its text.
    const isFromText = (key: string | symbol) => {
      const { enumerable, writable } = Reflect.getOwnPropertyDescriptor(fn, key) ?? {};
      return INTRINSIC.has(key) || (form === 'class' && !enumerable && (key !== 'name' || writable === true));
    };
    const prototype =
      typeof fn.prototype === 'object' && !types.isGeneratorFunction(fn) ? (fn.prototype as object) : undefined;
    const added = Reflect.ownKeys(prototype ?? {}).filter((key) =>
      form === 'class' ? Reflect.getOwnPropertyDescriptor(prototype ?? {}, key)?.enumerable : key !== 'constructor',
    );
    const isConstructor = form === 'class' || added.length > 0 || /^[A-Z]/.test(fn.name);
    return {
      kind: 'function',
      ...{ form, text, origin, variables, eager, cells },
      identity: prototype && isConstructor ? identityOf(fn) : undefined,
      properties: this.#properties(
        fn,
        Reflect.ownKeys(fn).filter((key) => !isFromText(key)),
        trail,
      ),
      prototype: prototype && {
        properties: this.#properties(prototype, added, trail),
        parent: this.#slot(Reflect.getPrototypeOf(prototype), trail),
      },
    };
  }
}

/** `name` is what an error calls the value. Throws for a part that cannot travel, naming the variable that leads to it. */
export function pack(value: unknown, name: string): Packed {
  modules.refreshAddresses();
  const packer = new Packer();
  const root = packer.all(value, name);
  return { bytes: serialize({ root, items: packer.items }), handles: packer.handles };
}
