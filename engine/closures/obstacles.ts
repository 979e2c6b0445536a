/** What cannot leave the process that it is in. */
import { EventEmitter } from 'node:events';
import { types } from 'node:util';

import { isError } from '../errors/error.ts';
import { driverOnly } from './parcel.ts';
import { readSource } from './source.ts';

const opaque: readonly (readonly [(value: object) => boolean, string])[] = [
  [types.isProxy, 'a Proxy'],
  [types.isPromise, 'a Promise. Await it first'],
  [types.isWeakMap, 'a WeakMap'],
  [types.isWeakSet, 'a WeakSet'],
  [types.isSharedArrayBuffer, 'a SharedArrayBuffer. Count with an accumulator'],
  [types.isExternal, 'a native resource'],
  [
    (value) => typeof Reflect.get(value, 'next') === 'function' && Symbol.toStringTag in value,
    'an iterator. Make an array of it',
  ],
];

const OPEN_IT_THERE = 'Make it inside the function, as mapPartitions lets you do once for each partition';

export function className(value: object): string {
  const { constructor } = value as { constructor?: unknown };
  return typeof constructor === 'function' && constructor.name ? constructor.name : 'object';
}

export function* prototypesOf(value: object): Generator<object> {
  for (let prototype = Reflect.getPrototypeOf(value); prototype; prototype = Reflect.getPrototypeOf(prototype))
    yield prototype;
}

/** The class or function that a prototype belongs to. */
export function ownerOf(prototype: object): ((...args: never[]) => unknown) | undefined {
  const owner: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  return typeof owner === 'function' && owner.prototype === prototype ? (owner as () => unknown) : undefined;
}

/** What the value is, in words, if it cannot travel. `isNodes` says whether a prototype is one of Node's or the language's. */
export function obstacleIn(value: object, isNodes: (prototype: object) => boolean): string | undefined {
  const kind = opaque.find(([is]) => is(value))?.[1];
  if (kind) return kind;

  const onDriver: unknown = Reflect.get(value, driverOnly);
  if (typeof onDriver === 'string') return `${onDriver}, which exists only on the driver`;
  if (value instanceof EventEmitter) return `a ${className(value)}, which is tied to this process. ${OPEN_IT_THERE}`;

  const copied = [types.isMap, types.isSet, types.isDate, types.isRegExp, isError, Array.isArray];
  if ([...copied, types.isArrayBufferView, types.isArrayBuffer, types.isBoxedPrimitive].some((is) => is(value)))
    return undefined;
  for (const prototype of prototypesOf(value)) {
    const owner = ownerOf(prototype);
    if (!owner || Reflect.getPrototypeOf(prototype) === null) continue;
    if (isNodes(prototype)) return `a ${className(value)}, whose state is Node's own. ${OPEN_IT_THERE}`;
    if (readSource(Function.prototype.toString.call(owner))?.hasPrivateState)
      return `a ${className(value)}, whose #private fields cannot be read from outside. ${OPEN_IT_THERE}`;
  }
  return undefined;
}
