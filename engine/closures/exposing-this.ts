/** The inspector shows the variables around a function, but not the `this` that an arrow function has from them. */
import type * as acorn from 'acorn';

import { descendants, loadAcorn, SELF, sharesThis } from './source.ts';

/** It refers to itself only so that V8 keeps it in the scope, where the inspector looks. */
const [BEFORE, AFTER] = [`((${SELF} = () => (${SELF}, this)) => `, ')()'];

function usesThis(arrow: acorn.AnyNode): boolean {
  return descendants(arrow, sharesThis).some(({ type }) => type === 'ThisExpression');
}

/** The same program, in which each arrow function that uses `this` has a variable in scope that gives it. No line moves. */
export function exposingThis(source: string): string {
  if (!/\bthis\b/.test(source) || !source.includes('=>')) return source;
  let program: acorn.Program;
  try {
    program = loadAcorn().parse(source, { ecmaVersion: 'latest', sourceType: 'module' });
  } catch {
    // Node will say what is wrong with it, if anything is.
    return source;
  }

  const arrows = descendants(program).filter((node) => node.type === 'ArrowFunctionExpression' && usesThis(node));
  const insertions = arrows.flatMap(({ start, end }) => [[start, BEFORE] as const, [end, AFTER] as const]);
  return insertions
    .sort(([a], [b]) => b - a)
    .reduce((text, [at, added]) => text.slice(0, at) + added + text.slice(at), source);
}
