import { declaredSettings, Settings } from '../../config/settings.ts';
import type { Options } from '../source.ts';
import { cassandraError } from './errors.ts';

/** Settings that hold for one read or write alone, by their current keys. They may hold a password. */
export type Overrides = Readonly<Record<string, string>>;

export interface TableOptions {
  readonly keyspace: string;
  readonly table: string;
  readonly overrides: Overrides;
}

/** Option keys arrive in lower case, and the keys of settings are case-sensitive. */
const settingKeys = new Map(
  [...declaredSettings]
    .filter(([key]) => key.startsWith('spark.cassandra.'))
    .flatMap(([key, { aliases = [] }]) => [key, ...aliases].map((spelling) => [spelling.toLowerCase(), key] as const)),
);

export function refusePath(path: string | undefined): void {
  if (path === undefined) return;
  throw cassandraError('CASSANDRA_INVALID_OPTION', {
    problem: `takes no path, but was given "${path}". Name the table with the options "keyspace" and "table"`,
  });
}

/** Every option but those in `own` must be a setting. */
export function overridesOf(options: Options, own: readonly string[]): Overrides {
  const overrides: Record<string, string> = {};
  for (const [option, value] of Object.entries(options)) {
    if (own.includes(option)) continue;
    const key = settingKeys.get(option);
    if (!key)
      throw cassandraError('CASSANDRA_UNKNOWN_OPTION', { option, candidates: [...own, ...settingKeys.values()] });
    overrides[key] = value;
  }
  return Settings.defaults.with(overrides).entries();
}

export function tableOptions(options: Options, others: readonly string[]): TableOptions {
  const overrides = overridesOf(options, ['keyspace', 'table', ...others]);
  return { keyspace: required(options, 'keyspace'), table: required(options, 'table'), overrides };
}

function required(options: Options, option: string): string {
  const value = options[option];
  if (!value) throw cassandraError('CASSANDRA_INVALID_OPTION', { problem: `needs the option "${option}"` });
  return value;
}
