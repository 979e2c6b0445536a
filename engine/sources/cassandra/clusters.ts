import { OWN_RING, ringCatalogs, scopedKey } from '../../config/rings.ts';
import type { Settings } from '../../config/settings.ts';
import { didYouMean } from '../../errors/suggest.ts';
import type { Options } from '../source.ts';
import { cassandraError } from './errors.ts';

const DEFAULT = 'default';

/**
 * The options with the settings of the ring that `cluster` names in its place. Later ones win: those of `default`, of the
 * ring, of the keyspace in it, and the options themselves.
 */
export function withCluster({ cluster = OWN_RING, ...options }: Options, settings: Settings): Options {
  const entries = settings.entries();
  const scoped = Object.entries(entries).flatMap(([spelling, value]) => {
    const key = scopedKey(spelling);
    return key ? [{ ...key, value }] : [];
  });

  const ring = cluster.toLowerCase();
  const known = new Set([DEFAULT, ...ringCatalogs(Object.keys(entries)), ...scoped.map((key) => key.ring)]);
  // In a job that names no ring there is only one, by whatever name.
  if (!known.has(ring) && known.size > 2) {
    const problem = `has no settings for the cluster "${cluster}".${didYouMean(ring, known)} It knows ${[...known].join(', ')}`;
    throw cassandraError('CASSANDRA_INVALID_OPTION', { problem });
  }

  const keyspace = options.keyspace?.toLowerCase();
  const layers = [DEFAULT, ring].flatMap((name) => {
    const own = scoped.filter((key) => key.ring === name);
    return [...own.filter((key) => !key.keyspace), ...own.filter((key) => key.keyspace && key.keyspace === keyspace)];
  });
  const inherited = layers.map(({ key, value }) => [key.toLowerCase(), value] as const);
  return Object.fromEntries([...inherited.filter(([key]) => !(key in options)), ...Object.entries(options)]);
}
