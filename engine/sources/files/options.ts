import { timeZoneOf } from '../../config/session.ts';
import type { Settings } from '../../config/settings.ts';
import { didYouMean } from '../../errors/suggest.ts';
import type { OptionKinds, Options as Parsed } from '../../values/documents/options.ts';
import type { Options } from '../source.ts';
import { fileError } from './errors.ts';

/** Refuses an option that is not in `kinds`, since ignoring it could change the answer. */
export function parseOptions<Kinds extends OptionKinds>(given: Options, kinds: Kinds, purpose: string): Parsed<Kinds> {
  const names = Object.keys(kinds);
  const entries = Object.entries(given).map(([key, text]) => {
    const name = names.find((known) => known.toLowerCase() === key);
    const kind = name === undefined ? undefined : kinds[name];
    if (name === undefined || !kind) {
      const known = names.length > 0 ? ` The options are ${names.join(', ')}` : ' It takes none';
      throw fileError('INVALID_OPTION', {
        problem: `${purpose} has no option "${key}".${didYouMean(key, names)}${known}`,
      });
    }
    const value = kind.parse(text);
    if (value === undefined)
      throw fileError('INVALID_OPTION', { problem: `Option ${name} takes ${kind.expected}, not "${text}"` });
    return [name, value];
  });
  return Object.fromEntries(entries) as Parsed<Kinds>;
}

/** Times with no zone of their own are in the session's, unless the option says otherwise. */
export function withZone(given: Options, settings: Settings): Options {
  return { timezone: timeZoneOf(settings), ...given };
}
