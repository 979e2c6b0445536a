import { errorTable, unsupported } from '../errors/error.ts';
import { didYouMean } from '../errors/suggest.ts';
import { cassandraSettings } from './cassandra.ts';
import { cassandraReadSettings } from './cassandra-reads.ts';
import { catalogSettings } from './catalog.ts';
import { datetimeSettings } from './datetime.ts';
import { dialectSettings } from './dialect.ts';
import { fixedValues, whyInert } from './foreign.ts';
import { formatSettings } from './formats.ts';
import { functionSettings } from './functions.ts';
import { engineSettings } from './engine.ts';
import { eventSettings } from './events.ts';
import { memorySettings } from './memory.ts';
import { plannerSettings } from './planner.ts';
import { catalogClass, catalogNamedBy, scopedKey } from './rings.ts';
import { schedulingSettings } from './scheduling.ts';
import type { Setting } from './setting.ts';
import { shuffleSettings } from './shuffle.ts';
import { storeSettings } from './stores.ts';
import { textSettings } from './text.ts';
import { uiSettings } from './ui.ts';

const runtimeSettings = { ...engineSettings, ...schedulingSettings, ...memorySettings, ...shuffleSettings };

/** These change what the text of a query means. */
const meaningSettings = { ...dialectSettings, ...datetimeSettings, ...functionSettings, ...textSettings };

const table = {
  ...runtimeSettings,
  ...plannerSettings,
  ...catalogSettings,
  ...meaningSettings,
  ...cassandraSettings,
  ...cassandraReadSettings,
  ...storeSettings,
  ...formatSettings,
  ...eventSettings,
  ...uiSettings,
};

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

const wrongValue = (p: { key: string; value: string; expected: string }) =>
  `The value "${p.value}" of setting "${p.key}" is not ${p.expected}.`;

const fixedAtStart = ({ key }: { key: string }) =>
  `Setting "${key}" is fixed once the session has started. Give it with --conf, or in the Job's spec.conf.`;

const settingError = errorTable({
  SQL_CONF_NOT_FOUND: ({ key }: { key: string }) =>
    `There is no setting "${key}".${didYouMean(key, declaredSettings.keys())}`,
  'INVALID_CONF_VALUE.TYPE_MISMATCH': wrongValue,
  'INVALID_CONF_VALUE.TIME_ZONE': wrongValue,
  CANNOT_MODIFY_CONFIG: fixedAtStart,
  CANNOT_MODIFY_STATIC_CONFIG: fixedAtStart,
});

function staticError(key: string): Error {
  return settingError(key.startsWith('spark.sql.') ? 'CANNOT_MODIFY_STATIC_CONFIG' : 'CANNOT_MODIFY_CONFIG', { key });
}

/** A key that names a ring, or that holds for one alone. */
function ringDeclaration(spelling: string): { key: string; setting: Setting<unknown> } | undefined {
  if (catalogNamedBy(spelling)) return { key: spelling, setting: catalogClass };
  const inner = scopedKey(spelling)?.key;
  if (inner === undefined) return undefined;

  const declaration = bySpelling.get(inner);
  if (!declaration?.key.startsWith('spark.cassandra.')) throw settingError('SQL_CONF_NOT_FOUND', { key: inner });
  return { key: spelling, setting: declaration.setting };
}

/** Keys outside `spark.` are the user's own, for a program to read back. */
function declarationOf(spelling: string): { key: string; setting?: Setting<unknown> } {
  const declaration = bySpelling.get(spelling) ?? ringDeclaration(spelling);
  const known = declaration !== undefined || fixedValues.has(spelling) || whyInert(spelling) !== undefined;
  if (!known && spelling.startsWith('spark.')) throw settingError('SQL_CONF_NOT_FOUND', { key: spelling });
  return declaration ?? { key: spelling };
}

function checkValue(key: string, value: string, setting: Setting<unknown> | undefined): void {
  if (setting && setting.kind.parse(value) === undefined) {
    const subclass = key === 'spark.sql.session.timeZone' ? 'TIME_ZONE' : 'TYPE_MISMATCH';
    throw settingError(`INVALID_CONF_VALUE.${subclass}`, { key, value, expected: setting.kind.expected });
  }
  const fixed = setting ? undefined : fixedValues.get(key);
  if (fixed !== undefined && fixed.toLowerCase() !== value.trim().toLowerCase()) {
    throw unsupported(`Setting "${key}" to anything but ${fixed}`);
  }
}

/** Whether a running session can change it, with effect. */
export function isModifiable(spelling: string): boolean {
  const declaration = bySpelling.get(spelling);
  return declaration !== undefined && !declaration.setting.static;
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
      checkValue(key, value, setting);
      given.set(key, value);
    }
    return new Settings(given);
  }

  /** As `with`, for a session that is running: a static setting must keep its value. */
  changed(entries: Readonly<Record<string, string>>): Settings {
    for (const [key, value] of Object.entries(entries)) {
      if (declarationOf(key).setting?.static && value !== this.text(key)) {
        throw staticError(key);
      }
    }
    return this.with(entries);
  }

  /** With one setting as it is in `initial`. */
  restored(spelling: string, initial: Settings): Settings {
    const { key, setting } = declarationOf(spelling);
    if (setting?.static) throw staticError(key);
    const value = initial.#given.get(key);
    return value === undefined
      ? new Settings(new Map([...this.#given].filter(([other]) => other !== key)))
      : this.with({ [key]: value });
  }

  /** One for each setting that was given and has no effect. The planner's keys are many, so a slip in one is not refused. */
  warnings(): string[] {
    return [...this.#given.keys()].flatMap((key) => {
      const reason = declaredSettings.has(key) ? undefined : whyInert(key);
      return reason ? [`Setting "${key}" has no effect: ${reason}.${didYouMean(key, declaredSettings.keys())}`] : [];
    });
  }

  /** What a view keeps, so that its text means the same in any session. The default of ANSI mode has changed once before. */
  meaning(): Record<string, string> {
    const given = [...this.#given].filter(([key]) => Object.hasOwn(meaningSettings, key));
    return { 'spark.sql.ansi.enabled': String(this.get('spark.sql.ansi.enabled')), ...Object.fromEntries(given) };
  }

  withMeaning(meaning: Readonly<Record<string, string>>): Settings {
    return new Settings(new Map([...this.#given].filter(([key]) => !Object.hasOwn(meaningSettings, key)))).with(
      meaning,
    );
  }

  get<Key extends SettingKey>(key: Key): ValueOf<(typeof table)[Key]> {
    const value = this.text(key);
    return (value === undefined ? undefined : table[key].kind.parse(value)) as ValueOf<(typeof table)[Key]>;
  }

  isSet(key: SettingKey): boolean {
    return this.#given.has(key);
  }

  /** The value if one was given. Any key may be asked for. */
  given(spelling: string): string | undefined {
    return this.#given.get(bySpelling.get(spelling)?.key ?? spelling);
  }

  /** The value as it was given, or the default. */
  text(spelling: string): string | undefined {
    const { key, setting } = declarationOf(spelling);
    return this.#given.get(key) ?? setting?.default ?? fixedValues.get(key);
  }

  /** What was given, secrets included: `Settings.defaults.with(entries)` makes these settings again. */
  entries(): Record<string, string> {
    return Object.fromEntries(this.#given);
  }
}
