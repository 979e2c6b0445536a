import type { Operation } from './operators/index.ts';

const REDUCES = /\.reduce\(|\.length\b|Math\.(max|min)\(\.\.\./;
const NEEDS_ALL = /\.(sort|toSorted|slice|at|join|map|filter|concat|find)\(|\b(for|while|Set)\b/;

/** Whether it maps each record by a function that, going by its text, does nothing with a list but reduce it to one value. */
export function folds([operator, parameters]: Operation): boolean {
  if (operator !== 'map' && operator !== 'mapValues') return false;
  const { fn } = parameters as { fn?: unknown };
  const text = typeof fn === 'function' ? Function.prototype.toString.call(fn) : '';
  return REDUCES.test(text) && !NEEDS_ALL.test(text);
}
