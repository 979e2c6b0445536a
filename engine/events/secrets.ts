/** Keeps secrets out of events. */
import { declaredSettings, type Settings } from '../config/settings.ts';

export const HIDDEN = '*********(redacted)';

/** Spark's default of `spark.redaction.regex`, and more. */
const SECRET_WORDS = 'secret|password|passwd|token|credential|(?:access|api|private)[._-]?key';
const SECRET_KEY = new RegExp(SECRET_WORDS, 'i');
/** `password 'x'` or `'password' = "x"`, as in the options of a statement. */
const SECRET_OPTION = new RegExp(
  `((?:${SECRET_WORDS}|\\.pem)[\\w.]{0,40}['"\`]?[\\s=]{1,20})(?:'(?:[^'\\\\]|\\\\.|'')*'?|"(?:[^"\\\\]|\\\\.)*"?)`,
  'gis',
);
const URL_PASSWORD = /(:\/\/[^\s/:@]{0,200}:)[^\s/]{1,200}@/g;
/** Hiding a shorter value wherever it occurs would garble other text, and so give it away. */
const SHORTEST_SOUGHT = 6;

/** It may be under the name of a ring, as `spark.sql.catalog.NAME.KEY`. */
function isSecret(key: string): boolean {
  const inner = key.slice(Math.max(0, key.lastIndexOf('spark.cassandra.')));
  return SECRET_KEY.test(key) || declaredSettings.get(inner)?.secret === true;
}

/** The secrets among an application's settings so far. */
export class Secrets {
  readonly #values = new Set<string>();

  /** The settings that were given, fit to be shown. Their secrets are hidden in any text from now on. */
  shown(settings: Settings): Record<string, string> {
    const pattern = settings.get('spark.redaction.regex');
    const entries = Object.entries(settings.entries()).sort(([a], [b]) => (a < b ? -1 : 1));
    const hidden = new Set(
      entries.filter(([key, value]) => isSecret(key) || pattern?.test(key) || pattern?.test(value)),
    );
    for (const [, value] of hidden) if (value.length >= SHORTEST_SOUGHT) this.#values.add(value);
    return Object.fromEntries(entries.map((entry) => [entry[0], hidden.has(entry) ? HIDDEN : this.without(entry[1])]));
  }

  without(text: string): string {
    let result = text;
    for (const value of this.#values) result = result.replaceAll(value, HIDDEN);
    return result.replace(SECRET_OPTION, `$1'${HIDDEN}'`).replace(URL_PASSWORD, `$1${HIDDEN}@`);
  }
}
