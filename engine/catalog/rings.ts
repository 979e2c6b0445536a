/** Names in the catalogs that are Cassandra rings. */
import { ringCatalogs } from '../config/rings.ts';
import type { Settings } from '../config/settings.ts';
import { isFormat } from '../sources/registry.ts';
import type { Location } from './location.ts';
import { CATALOG, GLOBAL_DATABASE } from './names.ts';

export interface RingName {
  readonly catalog: string;
  readonly keyspace?: string | undefined;
}

export interface RingTable extends RingName {
  readonly keyspace: string;
  readonly table: string;
}

/** After `USE` of a ring, the current database is `catalog.keyspace` or `catalog.`, which no name in the warehouse can be. */
export function asDatabase({ catalog, keyspace = '' }: RingName): string {
  return `${catalog}.${keyspace}`;
}

export function ringOfDatabase(database: string): RingName | undefined {
  const [catalog = '', keyspace] = database.split('.');
  return keyspace === undefined ? undefined : { catalog, keyspace: keyspace || undefined };
}

/** The catalog and the keyspace of a database, as SQL shows them. */
export function namespaceOf(database: string): [catalog: string, namespace: string] {
  const ring = ringOfDatabase(database);
  return ring ? [ring.catalog, ring.keyspace ?? ''] : [CATALOG, database];
}

export function ringsOf(settings: Settings): string[] {
  return ringCatalogs(Object.keys(settings.entries()));
}

/** What the name of a database means, if that is a ring or one of its keyspaces. No name is the current database. */
export function ringKeyspace(name: readonly string[], database: string, settings: Settings): RingName | undefined {
  const [first, keyspace] = name;
  const current = ringOfDatabase(database);
  if (first === undefined || name.length > 2) return first === undefined ? current : undefined;

  const catalog = first.toLowerCase();
  if (ringsOf(settings).includes(catalog)) return { catalog, keyspace };
  return current && name.length === 1 && catalog !== CATALOG ? { ...current, keyspace: first } : undefined;
}

export function ringTable(name: readonly string[], database: string, settings: Settings): RingTable | undefined {
  const [first = ''] = name;
  if (name.length === 2 && (isFormat(first) || first.toLowerCase() === GLOBAL_DATABASE)) return undefined;
  const { catalog, keyspace } = ringKeyspace(name.slice(0, -1), database, settings) ?? {};
  const table = name.at(-1);
  return catalog && keyspace && table ? { catalog, keyspace, table } : undefined;
}

export function ringLocation({ catalog, keyspace, table }: RingTable): Location {
  return { format: 'cassandra', options: { cluster: catalog, keyspace, table }, paths: [] };
}
