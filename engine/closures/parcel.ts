/** A value with all that it refers to, as plain data. */
import type { Origin } from './inspector.ts';
import type { Address } from './modules.ts';
import type { Form } from './source.ts';

/** A primitive stands for itself, and a list of one number for that item of the parcel. */
export type Slot = undefined | null | boolean | number | bigint | string | readonly [index: number];

export type Property = { readonly key: Slot; readonly enumerable: boolean } & (
  { readonly value: Slot } | { readonly get: Slot; readonly set: Slot }
);

export interface FunctionItem {
  readonly kind: 'function';
  readonly form: Form;
  readonly text: string;
  readonly origin: Origin;
  readonly variables: Readonly<Record<string, Slot>>;
  /** Those that must have their values before a class is defined. */
  readonly eager: readonly string[];
  /** The variables that it shares with other functions, one of which assigns to them, by a number for each. */
  readonly cells: Record<string, number>;
  /** Names a constructor in every process, so that each has only one of it and `instanceof` holds. */
  readonly identity: string | undefined;
  readonly properties: readonly Property[];
  /** What was put on the prototype of a constructor that is no class, and what that inherits from. */
  readonly prototype: { readonly properties: readonly Property[]; readonly parent: Slot } | undefined;
}

export type Item =
  | FunctionItem
  | { readonly kind: 'known'; readonly address: Address }
  /** What the engine itself exports to programs. */
  | { readonly kind: 'own'; readonly name: string }
  /** Such as a broadcast variable: the side that unpacks it knows what to make of it. */
  | { readonly kind: 'handle'; readonly type: string; readonly data: Slot }
  | { readonly kind: 'symbol'; readonly description: string | undefined; readonly registered: boolean }
  | { readonly kind: 'prototype'; readonly of: Slot }
  | { readonly kind: 'recipe'; readonly recipe: string; readonly args: readonly Slot[] }
  | { readonly kind: 'list'; readonly elements: readonly Slot[] }
  | { readonly kind: 'record'; readonly keys: readonly string[]; readonly values: readonly Slot[] }
  | {
      readonly kind: 'object';
      /** What it starts as: V8 copies such things as dates and typed arrays by itself. */
      readonly seed: object;
      readonly prototype: Slot;
      readonly properties: readonly Property[];
      /** Of a Map, its keys and values in turn; of a Set or an array, its elements. */
      readonly contents: readonly Slot[];
    };

export interface Parcel {
  readonly root: Slot;
  readonly items: readonly Item[];
}

/** An object with this method travels as a handle. */
export const asHandle = Symbol('asHandle');

export interface Handle {
  [asHandle](): { readonly type: string; readonly data: unknown };
}

/** A class with this property exists only on the driver. The value is what to call it there. */
export const driverOnly = Symbol('driverOnly');

/** What a closure may use of the engine. Each adds itself, in every thread that loads it. */
export const ownExports = new Map<string, object>();
