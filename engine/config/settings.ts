import { errorTable } from '../errors/error.ts';
import { didYouMean } from '../errors/suggest.ts';
import { cassandraSettings } from './cassandra.ts';
import { datetimeSettings } from './datetime.ts';
import { dialectSettings } from './dialect.ts';
import { functionSettings } from './functions.ts';
import { engineSettings } from './engine.ts';
import type { Setting } from './setting.ts';

const table = { ...engineSettings, ...dialectSettings, ...datetimeSettings, ...functionSettings, ...cassandraSettings };

export type SettingKey = keyof typeof table;

type ValueOf<Row> =
  Row extends Setting<infer Value> ? (Row extends { default: string } ? Value : Value | undefined) : never;

/** Every setting, by its current key. */
export const declaredSettings: ReadonlyMap<string, Setting<unknown>> = new Map(Object.entries(table));

const bySpelling = new Map(
  [...declaredSettings].flatMap(([key, setting]) =>
    [key, ...(setting.aliases ?? [])].map((spelling) => [spelling, { key, setting }] as const),
  ),
);

const settingError = errorTable({
  SQL_CONF_NOT_FOUND: ({ key }: { key: string }) =>
    `There is no setting "${key}".${didYouMean(key, declaredSettings.keys())}`,
  'INVALID_CONF_VALUE.TYPE_MISMATCH': (p: { key: string; value: string; expected: string }) =>
    `The value "${p.value}" of setting "${p.key}" is not ${p.expected}.`,
  CANNOT_MODIFY_CONFIG: ({ key }: { key: string }) =>
    `Setting "${key}" is fixed once the session has started. Give it with --conf, or in the Job's spec.conf.`,
});

/** Keys outside `spark.` are the user's own, for a program to read back. */
function declarationOf(spelling: string): { key: string; setting?: Setting<unknown> } {
  const declaration = bySpelling.get(spelling);
  if (!declaration && spelling.startsWith('spark.')) throw settingError('SQL_CONF_NOT_FOUND', { key: spelling });
  return declaration ?? { key: spelling };
}

/** An immutable set of checked settings. */
export class Settings {
  static readonly defaults = new Settings(new Map());

  readonly #given: ReadonlyMap<string, string>;

  private constructor(given: ReadonlyMap<string, string>) {
    this.#given = given;
  }

  /** These settings with others on top. Throws for an unknown key or a wrong value. */
  with(entries: Readonly<Record<string, string>>): Settings {
    const given = new Map(this.#given);
    for (const [spelling, value] of Object.entries(entries)) {
      const { key, setting } = declarationOf(spelling);
      if (setting && setting.kind.parse(value) === undefined) {
        throw settingError('INVALID_CONF_VALUE.TYPE_MISMATCH', { key, value, expected: setting.kind.expected });
      }
      given.set(key, value);
    }
    return new Settings(given);
  }

  /** As `with`, for a session that is running: a static setting must keep its value. */
  changed(entries: Readonly<Record<string, string>>): Settings {
    for (const [key, value] of Object.entries(entries)) {
      if (declarationOf(key).setting?.static && value !== this.text(key)) {
        throw settingError('CANNOT_MODIFY_CONFIG', { key });
      }
    }
    return this.with(entries);
  }

  get<Key extends SettingKey>(key: Key): ValueOf<(typeof table)[Key]> {
    const value = this.text(key);
    return (value === undefined ? undefined : table[key].kind.parse(value)) as ValueOf<(typeof table)[Key]>;
  }

  isSet(key: SettingKey): boolean {
    return this.#given.has(key);
  }

  /** The value as it was given, or the default. */
  text(spelling: string): string | undefined {
    const { key, setting } = declarationOf(spelling);
    return this.#given.get(key) ?? setting?.default;
  }

  /** What was given, secrets included: `Settings.defaults.with(entries)` makes these settings again. */
  entries(): Record<string, string> {
    return Object.fromEntries(this.#given);
  }
}
