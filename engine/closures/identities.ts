/** The constructors that have travelled to or from this thread. */
import { randomUUID } from 'node:crypto';

import type { AnyFunction } from './inspector.ts';

const identities = new WeakMap<AnyFunction, string>();
const constructors = new Map<string, WeakRef<AnyFunction>>();

export function remember(constructor: AnyFunction, identity: string): string {
  identities.set(constructor, identity);
  constructors.set(identity, new WeakRef(constructor));
  return identity;
}

export function identityOf(constructor: AnyFunction): string {
  return identities.get(constructor) ?? remember(constructor, randomUUID());
}

export function constructorOf(identity: string): AnyFunction | undefined {
  return constructors.get(identity)?.deref();
}
