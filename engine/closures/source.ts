/** Reads a function's text: which outside variables it uses, and how it can be compiled by itself. */
import { createRequire } from 'node:module';

import type * as acorn from 'acorn';
import type * as Scopes from 'eslint-scope';

/** The parsers load with the first closure, and never for a program that has none. */
const load = createRequire(import.meta.url);

export const loadAcorn = () => load('acorn') as typeof acorn;

/** These stand for what a function cannot bring along in its text. Neither is longer than what it replaces. */
export const IMPORT_META = '$importMeta';
export const BASE_CLASS = 'ǂ';

/** A variable that the loader puts around an arrow function. It is a function that gives `this`. */
export const SELF = 'ǂself';

/** The variable under which that `this` travels. */
export const THIS = 'ǂthis';

export type Form = 'function' | 'class' | 'method';

export interface Reading {
  readonly form: Form;
  /** The text to compile, in which every line and column is where it was. */
  readonly text: string;
  readonly free: readonly string[];
  /** Those of them that it assigns to. */
  readonly written: readonly string[];
  /** Those that defining a class evaluates. */
  readonly eager: readonly string[];
  /** What an arrow function uses of the code around it. */
  readonly borrows: 'this' | 'super' | undefined;
  /** Whether its instances have state that no code outside the class can read. */
  readonly hasPrivateState: boolean;
}

/** What goes before and after a function's text to make it an expression. */
export const brackets: Record<Form, readonly [string, string]> = {
  function: ['(', ')'],
  class: ['(', ')'],
  method: ['({', '})'],
};

const readings = new Map<string, Reading | undefined>();

function parse(text: string, form: Form): acorn.Program | undefined {
  const options = { ecmaVersion: 'latest', sourceType: 'module', ranges: true, allowSuperOutsideMethod: true } as const;
  try {
    return loadAcorn().parse(brackets[form].join(text), options);
  } catch {
    return undefined;
  }
}

function isNode(value: unknown): value is acorn.AnyNode {
  return typeof value === 'object' && value !== null && 'type' in value && 'start' in value;
}

export function descendants(
  node: acorn.AnyNode,
  enters: (node: acorn.AnyNode) => boolean = () => true,
): acorn.AnyNode[] {
  const children = (Object.values(node) as unknown[]).flat().filter(isNode);
  return [node, ...children.filter(enters).flatMap((child) => descendants(child, enters))];
}

export function sharesThis({ type }: acorn.AnyNode): boolean {
  return !/^(Function|Class)(Expression|Declaration)$/.test(type);
}

/** The base class and the static fields of a class travel as the values that they have, so their code must not run again. */
function replacements(root: acorn.AnyNode): [acorn.Node, string][] {
  const metas = descendants(root).filter((node) => node.type === 'MetaProperty' && node.meta.name === 'import');
  const found = metas.map((node): [acorn.Node, string] => [node, IMPORT_META]);
  if (root.type !== 'ClassExpression') return found;

  if (root.superClass) found.push([root.superClass, BASE_CLASS]);
  for (const member of root.body.body) {
    const isStaticField = member.type === 'PropertyDefinition' && member.static;
    if (member.type === 'StaticBlock' || (isStaticField && member.key.type !== 'PrivateIdentifier'))
      found.push([member, ';']);
  }
  return found;
}

function rootOf({ body: [statement] }: acorn.Program): acorn.Expression {
  return (statement as acorn.ExpressionStatement).expression;
}

function rewritten(text: string, form: Form, program: acorn.Program): string {
  const shift = brackets[form][0].length;
  return replacements(rootOf(program)).reduce((result, [{ start, end }, word]) => {
    const blank = result.slice(start - shift, end - shift).replace(/[^\n]/g, ' ');
    return result.slice(0, start - shift) + word + blank.slice(word.length) + result.slice(end - shift);
  }, text);
}

function read(given: string): Reading | undefined {
  const whole = parse(given, 'function');
  const form = !whole ? 'method' : rootOf(whole).type === 'ClassExpression' ? 'class' : 'function';
  const original = whole ?? parse(given, form);
  if (!original) return undefined;

  const text = rewritten(given, form, original);
  const program = (text === given ? undefined : parse(text, form)) ?? original;
  const root = rootOf(program);
  const { analyze } = load('eslint-scope') as typeof Scopes;
  const scopes = analyze(program as Parameters<typeof analyze>[0], { ecmaVersion: 2022, sourceType: 'module' });
  const uses = scopes.globalScope?.through ?? [];
  const names = (some: typeof uses) => [...new Set(some.map(({ identifier }) => identifier.name))];

  const isDeferred = ({ from: { variableScope } }: (typeof uses)[number]) =>
    variableScope.type === 'function' ||
    (root.type === 'ClassExpression' &&
      root.body.body.some((member) => 'value' in member && !member.static && member.value === variableScope.block));
  const borrowed = root.type === 'ArrowFunctionExpression' ? descendants(root, sharesThis).map(({ type }) => type) : [];
  return {
    form,
    text,
    free: names(uses),
    written: names(uses.filter((use) => use.isWrite())),
    eager: names(uses.filter((use) => !isDeferred(use))),
    borrows: borrowed.includes('Super') ? 'super' : borrowed.includes('ThisExpression') ? 'this' : undefined,
    hasPrivateState:
      root.type === 'ClassExpression' &&
      root.body.body.some(
        (member) => member.type === 'PropertyDefinition' && !member.static && member.key.type === 'PrivateIdentifier',
      ),
  };
}

/** Gives nothing for text that cannot stand alone: native code, or a method that uses its class's private names. */
export function readSource(text: string): Reading | undefined {
  if (!readings.has(text)) readings.set(text, read(text));
  return readings.get(text);
}
