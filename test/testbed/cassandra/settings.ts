import { stringify } from 'yaml';

export const DATACENTER = 'dc1';
export const RACK = 'rack1';
export const CQL_PORT = 9042;

/**
 * For a ring whose nodes all start empty and together. Every node is a seed, so none bootstraps, and the pauses that
 * let gossip cross a large ring are only lost time.
 */
export const QUICK_START_PROPERTIES = [
  '-Dcassandra.skip_wait_for_gossip_to_settle=0',
  '-Dcassandra.ring_delay_ms=1000',
  '-Dcassandra.shutdown_announce_in_ms=0',
];

/** For a ring in the cluster. Over the few minutes that it lives, the optimizing compiler costs more CPU than it saves. */
export const SHORT_LIVED_OPTIONS = [
  ...QUICK_START_PROPERTIES,
  '-XX:TieredStopAtLevel=1',
  '-XX:ReservedCodeCacheSize=128m',
  '-Dcassandra.superuser_setup_delay_ms=1000',
  '-Dcassandra.auth_bcrypt_gensalt_log2_rounds=4',
];

/** A whole cassandra.yaml for a small node that shares a few cores with its peers and with the code under test. */
export function cassandraYaml(seeds: string[], overrides: Record<string, unknown>): string {
  return stringify({
    cluster_name: 'testbed',
    partitioner: 'org.apache.cassandra.dht.Murmur3Partitioner',
    endpoint_snitch: 'GossipingPropertyFileSnitch',
    num_tokens: 16,
    seed_provider: [
      { class_name: 'org.apache.cassandra.locator.SimpleSeedProvider', parameters: [{ seeds: seeds.join(',') }] },
    ],
    native_transport_port: CQL_PORT,
    commitlog_sync: 'periodic',
    commitlog_sync_period: '10000ms',
    auto_snapshot: false,

    // A node that is starved of CPU is slow, not dead.
    phi_convict_threshold: 12,
    read_request_timeout: '20s',
    write_request_timeout: '20s',
    counter_write_request_timeout: '20s',
    range_request_timeout: '60s',
    request_timeout: '60s',
    ...overrides,
  });
}
