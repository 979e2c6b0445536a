/** Things with hidden state that programs often capture, and how each is made again from what can be seen of it. */
import { createRequire } from 'node:module';
import { promisify } from 'node:util';

type Constructor = new (...args: unknown[]) => unknown;

interface ZodSchema {
  readonly _zod?: { readonly def?: unknown; readonly constr?: unknown };
}

export const recipes: Readonly<Record<string, (...args: never[]) => unknown>> = {
  construct: (constructor: Constructor, ...args: unknown[]) => new constructor(...args),
  bind: (target: (...args: unknown[]) => unknown, self: unknown, ...args: unknown[]) => target.bind(self, ...args),
  promisify,
  require: createRequire,
};

/** The constructor and its arguments, for an object that is made again that way. */
export function constructionOf(value: object): unknown[] | undefined {
  const tag = String(Reflect.get(value, Symbol.toStringTag));
  const { constructor } = value;
  if (tag === 'URL' || tag === 'URLSearchParams' || tag === 'Intl.Locale')
    return [constructor, (value as URL).toString()];
  if (tag === 'TextEncoder') return [constructor];
  if (tag === 'TextDecoder') {
    const { encoding, fatal, ignoreBOM } = value as InstanceType<typeof TextDecoder>;
    return [constructor, encoding, { fatal, ignoreBOM }];
  }
  if (tag.startsWith('Intl.') && 'resolvedOptions' in value) {
    const options = (value as Intl.Collator).resolvedOptions();
    return [constructor, options.locale, options];
  }

  const { def, constr } = (Object.hasOwn(value, '_zod') ? (value as ZodSchema)._zod : undefined) ?? {};
  return def && constr ? [constr, def] : undefined;
}
