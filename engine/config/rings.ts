/** The keys by which a job names several Cassandra rings, and gives each its own settings. */
import { oneOf, type Setting } from './setting.ts';

export const OWN_RING = 'cassandra';

const CATALOG = /^spark\.sql\.catalog\.(?!spark_catalog$)(\w+)$/;
const IN_CATALOG = /^spark\.sql\.catalog\.(?!spark_catalog\.)(\w+)\.(.+)$/;
const IN_CLUSTER = /^([^:/]+)(?::([^/]+))?\/(spark\.cassandra\..+|directJoin\w+|pushdown|splitCount)$/;

export const catalogClass: Setting<string> = {
  kind: oneOf('cassandra', 'com.datastax.spark.connector.datasource.CassandraCatalog'),
  doc: 'Makes the name a catalog of Cassandra tables.',
};

/** For `spark.sql.catalog.NAME`. Names of catalogs and rings are in lower case. */
export function catalogNamedBy(key: string): string | undefined {
  return CATALOG.exec(key)?.[1]?.toLowerCase();
}

export interface ScopedKey {
  readonly ring: string;
  readonly keyspace: string | undefined;
  /** That of the setting itself. */
  readonly key: string;
}

/** For `spark.sql.catalog.RING.KEY`, `RING/KEY` and `RING:KEYSPACE/KEY`. */
export function scopedKey(spelling: string): ScopedKey | undefined {
  const [, catalog, inner] = IN_CATALOG.exec(spelling) ?? [];
  if (catalog && inner) return { ring: catalog.toLowerCase(), keyspace: undefined, key: inner };
  const [, ring, keyspace, key] = IN_CLUSTER.exec(spelling) ?? [];
  return ring && key ? { ring: ring.toLowerCase(), keyspace: keyspace?.toLowerCase(), key } : undefined;
}

export function ringCatalogs(keys: readonly string[]): string[] {
  return [...new Set([OWN_RING, ...keys.flatMap((key) => catalogNamedBy(key) ?? [])])].sort();
}
