/** Makes a function from its text, in a scope of its own. */
import { constants, Script } from 'node:vm';

import type { AnyFunction } from './inspector.ts';
import type { FunctionItem } from './parcel.ts';
import { brackets, THIS } from './source.ts';

export interface Instance {
  /** Evaluates the text. Call it once. */
  define(): AnyFunction;
  set(name: string, value: unknown): void;
}

type Factory = (shared: object) => { define(): object; setters: Record<string, (value: unknown) => void> };

/** Tasks use the same functions again and again, and V8 keeps its optimized code with the script. */
const factories = new Map<string, Factory>();
const MOST_FACTORIES = 2000;

/** The function's text starts at the line and column where it was written, so that a stack shows those. */
function factoryOf({ form, text, origin, variables, cells }: FunctionItem): Factory {
  const names = Object.keys(variables);
  const own = names.filter((name) => !Object.hasOwn(cells, name));
  const setters = names.map((name) => `["${name}"]: (ǂvalue) => { ${name} = ǂvalue; }`);
  const [open, close] = brackets[form];
  const code =
    `(function (ǂshared) { ${own.length > 0 ? `let ${own.join()};` : ''} ` +
    (own.length < names.length ? 'with (ǂshared) ' : '') +
    `return { setters: { ${setters.join()} }, define: () => (function () { 'use strict'; return ${open}\n` +
    `${' '.repeat(origin.column)}${text}${close}; }).call(${names.includes(THIS) ? THIS : ''}) }; })`;

  const key = `${origin.url} ${origin.line} ${code}`;
  const known = factories.get(key);
  if (known) return known;
  const script = new Script(code, {
    filename: origin.url,
    lineOffset: origin.line - 1,
    ...(/\bimport\s*\(/.test(text) && { importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER }),
  });
  const factory = script.runInThisContext() as Factory;
  if (factories.size >= MOST_FACTORIES) factories.clear();
  factories.set(key, factory);
  return factory;
}

function onlyMethodOf(holder: object): AnyFunction {
  const [key = ''] = Reflect.ownKeys(holder);
  const found = Reflect.getOwnPropertyDescriptor(holder, key);
  return (found?.value ?? found?.get ?? found?.set) as AnyFunction;
}

/** `values` holds the variables that the functions of one parcel share. */
export function instantiate(item: FunctionItem, values: unknown[]): Instance {
  const shared = Object.create(null) as object;
  for (const [name, cell] of Object.entries(item.cells))
    Object.defineProperty(shared, name, { get: () => values[cell], set: (value) => (values[cell] = value as unknown) });

  const made = factoryOf(item)(shared);
  return {
    define: () => (item.form === 'method' ? onlyMethodOf(made.define()) : (made.define() as AnyFunction)),
    set: (name, value) => made.setters[name]?.(value),
  };
}
