/** From names in a ring's catalog to what they name. */
import { catalogError } from '../../catalog/errors.ts';
import type { RingName, RingTable } from '../../catalog/rings.ts';
import { present, RingsideError } from '../../errors/error.ts';
import { didYouMean } from '../../errors/suggest.ts';
import { quotedName } from '../../plan/analyzer/errors.ts';
import type { Keyspace, RingSchema } from '../../sources/cassandra/definitions/ring-schema.ts';
import type { CassandraSource } from '../../sources/cassandra/index.ts';
import { findByName } from '../../sources/cassandra/names.ts';
import type { SessionState } from '../state.ts';

/** Its module is loaded only now, since it brings cassandra-driver. */
export async function cassandraSource({ driver }: SessionState): Promise<CassandraSource> {
  const [source, module] = await Promise.all([
    driver.sources.get('cassandra'),
    import('../../sources/cassandra/index.ts'),
  ]);
  return present(source instanceof module.CassandraSource ? source : undefined, 'Cassandra source');
}

export async function ringSchema(session: SessionState, { catalog, keyspace }: RingName): Promise<RingSchema> {
  return (await cassandraSource(session)).schemaOf(catalog, keyspace, session.settings);
}

export function keyspaceName({ catalog, keyspace }: RingName): string {
  if (keyspace !== undefined) return keyspace;
  throw new RingsideError('CASSANDRA_INVALID_NAME', `This needs a keyspace. Write ${catalog}.KEYSPACE.`);
}

export function shown(name: RingName | RingTable): string {
  return quotedName([name.catalog, keyspaceName(name), ...('table' in name ? [name.table] : [])]);
}

export async function findKeyspace(schema: RingSchema, name: RingName): Promise<Keyspace | undefined> {
  return findByName(await schema.keyspaces(), keyspaceName(name));
}

export async function getKeyspace(schema: RingSchema, name: RingName): Promise<Keyspace> {
  const keyspaces = await schema.keyspaces();
  const found = findByName(keyspaces, keyspaceName(name));
  if (found) return found;
  const hint = didYouMean(
    keyspaceName(name),
    keyspaces.map((keyspace) => keyspace.name),
  );
  throw catalogError('SCHEMA_NOT_FOUND', { name: shown(name), hint });
}

export async function tableExists(schema: RingSchema, name: RingTable): Promise<boolean> {
  const keyspace = await findKeyspace(schema, name);
  return keyspace !== undefined && findByName(await schema.tables(keyspace.name), name.table) !== undefined;
}
