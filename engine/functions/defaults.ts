import type { Literal } from '../plan/expressions.ts';
import { checked, type ScalarFunction } from './definition.ts';

function defaultLabel({ value }: Literal): string {
  if (value === null) return 'NULL';
  return typeof value === 'object' ? '' : String(value);
}

/** Makes the last arguments optional. Those that are left out still show in the name of the column. */
export function withDefaults(definition: ScalarFunction, ...defaults: Literal[]): ScalarFunction {
  const [, most] = definition.arity;
  const fewest = most - defaults.length;
  const missing = (given: readonly unknown[]) => defaults.slice(given.length - fewest);
  return {
    ...definition,
    arity: [fewest, most],
    label: (labels, name) => `${name}(${[...labels, ...missing(labels).map(defaultLabel)].join(', ')})`,
    bind: (args, site) => definition.bind(checked([...args, ...missing(args)]), site),
  };
}
