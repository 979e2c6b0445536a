/** Rules that keep fields as they were created. */
import type { Rule } from './fields.ts';

/** `path` is a field of the spec, or a field of one of its objects. */
export function unchanged(path: string): string {
  const steps = path.split('.');
  const isSet = (root: string) =>
    steps.map((_, at) => `has(${[root, ...steps.slice(0, at + 1)].join('.')})`).join(' && ');
  return `(${isSet('self')} ? ${isSet('oldSelf')} && self.${path} == oldSelf.${path} : !(${isSet('oldSelf')}))`;
}

export function immutable(paths: readonly string[], advice: string): Rule[] {
  return paths.map((path) => ({ rule: unchanged(path), message: `is immutable; ${advice}`, fieldPath: `.${path}` }));
}
