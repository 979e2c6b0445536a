/** Values that every process has by itself: globals, and what Node and packages export. They travel by name. */
import { fileURLToPath } from 'node:url';

import { loadedModules } from './inspector.ts';

/** Properties to follow from a module's exports, or from `globalThis` if there is no module. */
export interface Address {
  readonly module: string | undefined;
  readonly path: readonly string[];
}

// A test runner replaces what `import` gives for this module, but not this.
const { createRequire, builtinModules } = process.getBuiltinModule('module');
const load = createRequire(import.meta.url);

const addresses = new Map<unknown, Address>();
const indexed = new Set<string | undefined>();

/** Node defines these as getters, and no others are worth the cost of running one. */
const LAZY_GLOBALS = ['process', 'Buffer', 'performance', 'crypto', 'TextEncoder', 'TextDecoder', 'atob', 'btoa'];

function isReference(value: unknown): value is object {
  return typeof value === 'function' || (typeof value === 'object' && value !== null);
}

function propertyOf(owner: object, key: string, runsGetters: boolean): unknown {
  try {
    return runsGetters ? Reflect.get(owner, key) : Object.getOwnPropertyDescriptor(owner, key)?.value;
  } catch {
    return undefined;
  }
}

/** Below the exports themselves only code is indexed: data there, such as `process.argv`, differs between processes. */
function index(module: string | undefined, root: unknown, keys?: readonly string[]): void {
  indexed.add(module);
  const found: [unknown, string[]][] = [[root, []]];
  for (const [value, path] of found) {
    if (!isReference(value) || addresses.has(value)) continue;
    const isCode = typeof value === 'function' || path.at(-1) === 'prototype';
    if (path.length <= 1 || isCode) addresses.set(value, { module, path });
    if (path.length >= (path.at(-1) === 'prototype' ? 3 : 2)) continue;
    if (Array.isArray(value) || ArrayBuffer.isView(value)) continue;

    for (const key of (path.length === 0 ? keys : undefined) ?? Object.getOwnPropertyNames(value)) {
      const runsGetters = path.length === 0 && (module ? !module.startsWith('node:') || key === 'promises' : true);
      found.push([propertyOf(value, key, runsGetters), [...path, key]]);
    }
  }
}

/** A program's own globals are enumerable data, as are only a few functions of Node's. */
function standardGlobals(): string[] {
  const described = Object.entries(Object.getOwnPropertyDescriptors(globalThis));
  const standard = /^((set|clear)(Timeout|Interval|Immediate)|queueMicrotask|structuredClone|fetch)$/;
  const names = described.filter(([name, found]) => 'value' in found && (!found.enumerable || standard.test(name)));
  return [...names.map(([name]) => name), ...LAZY_GLOBALS];
}

export function isPackaged(url: string): boolean {
  return url.startsWith('node:') || /[/\\]node_modules[/\\]/.test(url);
}

function pathOf(url: string): string {
  return url.startsWith('file:') ? fileURLToPath(url) : url;
}

function indexFile(url: string): void {
  const file = pathOf(url);
  if (indexed.has(file)) return;
  try {
    index(file, load(file));
  } catch {
    // A module that awaits at its top level cannot be loaded this way, so its functions travel as text.
  }
}

/** Takes in the globals, and the modules that have been loaded since the last time. */
export function refreshAddresses(): void {
  if (!indexed.has(undefined)) index(undefined, globalThis, standardGlobals());

  const loaded = new Set((process as { moduleLoadList?: string[] }).moduleLoadList);
  for (const name of builtinModules) {
    const isNew = !name.startsWith('_') && !indexed.has(`node:${name}`) && loaded.has(`NativeModule ${name}`);
    if (isNew) index(`node:${name}`, process.getBuiltinModule(name));
  }
}

export function knownAddress(value: object): Address | undefined {
  return addresses.get(value);
}

/** For a function that a package defines in this file. It is often another of the package's files that exports it. */
export function addressInPackage(value: object, url: string): Address | undefined {
  if (url.startsWith('node:')) return addresses.get(value);
  indexFile(url);

  if (addresses.has(value)) return addresses.get(value);

  const folder = /^.*node_modules[/\\](@[^/\\]+[/\\])?[^/\\]+[/\\]/.exec(pathOf(url))?.[0];
  for (const file of [...Object.keys(load.cache), ...loadedModules().map(pathOf)]) {
    if (!addresses.has(value) && folder && file.startsWith(folder)) indexFile(file);
  }
  return addresses.get(value);
}

/** For what `import * as name` gives. */
export function addressOfNamespace(namespace: Readonly<Record<string, unknown>>): Address | undefined {
  const whole = isReference(namespace.default) ? addresses.get(namespace.default) : undefined;
  if (whole?.module?.startsWith('node:') && whole.path.length === 0) return whole;

  const keys = Object.keys(namespace);
  for (const url of loadedModules().filter((each) => each.startsWith('file:') && isPackaged(each))) {
    try {
      const exported = load(fileURLToPath(url)) as Record<string, unknown>;
      if (keys.length > 0 && keys.every((key) => Object.is(exported[key], namespace[key])))
        return { module: fileURLToPath(url), path: [] };
    } catch {
      // As in `indexFile`.
    }
  }
  return undefined;
}

/** For the object that a CommonJS package exports. */
export function addressOfExports(value: object): Address | undefined {
  const file = Object.keys(load.cache).find((each) => isPackaged(each) && load.cache[each]?.exports === value);
  return file === undefined ? undefined : { module: file, path: [] };
}

/** The files of a mounted ConfigMap are links into a folder that is named for the time of mounting, which each pod has its own of. */
const MOUNT_TIME = /\/\.\.\d{4}(_\d\d){5}\.\d+(?=\/)/;

export function valueAt({ module, path }: Address): unknown {
  const root: unknown = module === undefined ? globalThis : load(module.replace(MOUNT_TIME, ''));
  return path.reduce((owner, key) => (owner as Record<string, unknown>)[key], root);
}
