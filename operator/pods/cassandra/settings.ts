/** What a managed ring's nodes are told, through the variables of the official image and lines of cassandra.yaml. */
import { bytesIn } from '../../api/fields.ts';
import type { Ring } from '../../api/ring.ts';
import type { Managed, Rack } from '../../api/ring-managed.ts';
import { managedNames } from './names.ts';

const DECIDED = {
  authenticator: 'PasswordAuthenticator',
  // A quorum would shut everyone out while one of two nodes is down, or is still to join.
  auth_read_consistency_level: 'LOCAL_ONE',
};

/** Keys on which the operator's way of reaching a node, of adding one or of keeping its data depends. */
export const RESERVED_KEYS: ReadonlySet<string> = new Set([
  ...Object.keys(DECIDED),
  ...['cluster_name', 'seed_provider', 'endpoint_snitch', 'auto_bootstrap', 'initial_token'],
  ...['listen_address', 'listen_interface', 'broadcast_address'],
  ...['rpc_address', 'rpc_interface', 'broadcast_rpc_address'],
  ...['start_native_transport', 'native_transport_port', 'client_encryption_options'],
  ...['data_file_directories', 'local_system_data_file_directory', 'commitlog_directory', 'hints_directory'],
]);

/** Above this, the JVM's references double in size. */
const LARGEST_HEAP_BYTES = 31 * 2 ** 30;

/** JSON is YAML, and keeps each key to one line. */
function moreYaml({ racks, config }: Managed): string {
  const settings = {
    authorizer: 'CassandraAuthorizer',
    // Cassandra cannot allocate tokens for more replicas than there are racks, unless there is only one.
    allocate_tokens_for_local_replication_factor: racks.length === 2 ? 2 : 3,
    ...config,
    ...DECIDED,
  };
  return Object.entries(settings)
    .map((entry) => entry.map((part) => JSON.stringify(part)).join(': '))
    .join('\n');
}

export function variablesOf(ring: Ring, managed: Managed, rack: Rack): Record<string, string> {
  const { heap, memory, jvmOptions = [] } = managed;
  const heapBytes = heap === undefined ? Math.min(bytesIn(memory) / 2, LARGEST_HEAP_BYTES) : bytesIn(heap);
  const megabytes = (bytes: number) => `${Math.floor(bytes / 2 ** 20)}M`;
  const names = managedNames(ring);

  return {
    // The entry point writes it into the YAML as it is, where a ring named `true` would be no string.
    CASSANDRA_CLUSTER_NAME: `'${ring.metadata.name}'`,
    CASSANDRA_ENDPOINT_SNITCH: 'GossipingPropertyFileSnitch',
    CASSANDRA_DC: managed.datacenter,
    CASSANDRA_RACK: rack.name,
    MAX_HEAP_SIZE: megabytes(heapBytes),
    HEAP_NEWSIZE: megabytes(heapBytes / 4),
    JVM_EXTRA_OPTS: jvmOptions.join(' '),
    ALL_PODS: names.peers,
    READY_PODS: names.service,
    MORE_YAML: moreYaml(managed),
  };
}
