/** Keeps secrets out of events. */
import { HIDDEN, isSecretKey, withoutSecrets } from '../config/secrets.ts';
import type { Settings } from '../config/settings.ts';

/** Hiding a shorter value wherever it occurs would garble other text, and so give it away. */
const SHORTEST_SOUGHT = 6;

/** The secrets among an application's settings so far. */
export class Secrets {
  readonly #values = new Set<string>();

  /** The settings that were given, fit to be shown. Their secrets are hidden in any text from now on. */
  shown(settings: Settings): Record<string, string> {
    const pattern = settings.get('spark.redaction.regex');
    const entries = Object.entries(settings.entries()).sort(([a], [b]) => (a < b ? -1 : 1));
    const hidden = new Set(
      entries.filter(([key, value]) => isSecretKey(key) || pattern?.test(key) || pattern?.test(value)),
    );
    for (const [, value] of hidden) if (value.length >= SHORTEST_SOUGHT) this.#values.add(value);
    return Object.fromEntries(entries.map((entry) => [entry[0], hidden.has(entry) ? HIDDEN : this.without(entry[1])]));
  }

  without(text: string): string {
    let result = text;
    for (const value of this.#values) result = result.replaceAll(value, HIDDEN);
    return withoutSecrets(result);
  }
}
