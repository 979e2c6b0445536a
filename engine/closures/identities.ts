/** The constructors that have travelled to or from this thread. */
import { randomUUID } from 'node:crypto';

import type { AnyFunction } from './inspector.ts';

const identities = new WeakMap<AnyFunction, string>();
const constructors = new Map<string, WeakRef<AnyFunction>>();
const cleaner = new FinalizationRegistry<string>((identity) => {
  // It may have come again since.
  if (!constructorOf(identity)) constructors.delete(identity);
});

export function remember(constructor: AnyFunction, identity: string): string {
  if (!identities.has(constructor)) cleaner.register(constructor, identity);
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
