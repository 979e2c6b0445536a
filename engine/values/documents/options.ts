/** The options of a format, declared as a table and read once. */
import type { ValueKind } from '../../config/setting.ts';
import { RingsideError, unsupported } from '../../errors/error.ts';

/** As the user gave them. Case does not matter in the names. */
export type GivenOptions = Readonly<Record<string, string>>;

export type OptionKinds = Readonly<Record<string, ValueKind<unknown>>>;

export type Options<Kinds extends OptionKinds> = {
  readonly [Name in keyof Kinds]?: Kinds[Name] extends ValueKind<infer Parsed> ? Parsed : never;
};

/** Refuses an option that is not in `kinds`, since ignoring it could change the answer. */
export function readOptions<Kinds extends OptionKinds>(given: GivenOptions, kinds: Kinds, purpose: string) {
  const entries = Object.entries(given).map(([written, text]) => {
    const [name, kind] = Object.entries(kinds).find(([known]) => known.toLowerCase() === written.toLowerCase()) ?? [];
    if (!kind) throw unsupported(`The option "${written}" of ${purpose}`);

    const value = kind.parse(text);
    if (value !== undefined) return [name, value];
    throw new RingsideError('INVALID_OPTION', `The option ${written} takes ${kind.expected}, not "${text}".`);
  });
  return Object.fromEntries(entries) as Options<Kinds>;
}
