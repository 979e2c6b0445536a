/** Rings that Ringside's operator runs. */
import { SHORT_LIVED_OPTIONS } from '../cassandra/settings.ts';
import { Ring } from './ring.ts';

export function managedRing(namespace: string, name: string): Ring {
  const podSelector = `ringside.dev/cassandra-ring=${name}`;
  return new Ring(namespace, { service: `${name}-cassandra`, secret: `${name}-superuser`, podSelector });
}

/** Fields of `spec.managed` for nodes that share a few cores with each other and with Jobs. */
export function smallNodes(image: string) {
  return {
    image,
    coreRequest: '100m',
    memory: '1536Mi',
    heap: '512Mi',
    // A node that joins must have heard of the whole ring within this delay, and the later option wins.
    jvmOptions: [...SHORT_LIVED_OPTIONS, '-Dcassandra.ring_delay_ms=3000'],
    config: {
      phi_convict_threshold: 12,
      read_request_timeout: '20s',
      range_request_timeout: '60s',
      // A decommission first sleeps for twice as long.
      write_request_timeout: '8s',
    },
  };
}
