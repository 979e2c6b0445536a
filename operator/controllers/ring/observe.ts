/** Finds a ring's pods through its Service, and asks Cassandra who its members are. */
import { createHash } from 'node:crypto';

import { environment } from '../../../engine/protocol/launch.ts';
import { messageOf } from '../../../engine/protocol/wording.ts';
import { readRing, type RingAddress } from '../../../engine/sources/cassandra/ring.ts';
import type { Ring } from '../../api/ring.ts';
import type { Client } from '../../kube/client.ts';
import { type Endpoint, endpointSlices, secrets, secretValues, services } from '../../kube/resources.ts';
import { type SecretReference, secretReferences, serverNames } from '../../pods/ring-access.ts';

type Description = Awaited<ReturnType<typeof readRing>>;

export interface Reading {
  readonly found: 'ring';
  readonly description: Description;
  readonly endpoints: readonly Endpoint[];
  /** A hash of all that the reading was made from. */
  readonly basis: string;
  readonly at: number;
}

export type Observation =
  | Reading
  | { readonly found: 'noService' }
  | { readonly found: 'noSecret'; readonly wanted: SecretReference }
  | { readonly found: 'noKey'; readonly wanted: SecretReference; readonly keys: readonly string[] }
  | { readonly found: 'noEndpoints' }
  | { readonly found: 'error'; readonly message: string };

const READING_LASTS_MS = 300_000;

type Access = Pick<RingAddress, 'credentials' | 'tls'>;

async function readAccess(client: Client, ring: Ring, clusterDomain: string): Promise<Observation | Access> {
  const { metadata, spec } = ring;
  const values = new Map<string, string>();
  for (const [name, references] of Map.groupBy(secretReferences(spec), ({ secret }) => secret)) {
    const found = await client.get(secrets, { namespace: metadata.namespace, name });
    const held = found && secretValues(found);
    for (const wanted of references) {
      if (!held) return { found: 'noSecret', wanted };
      const value = held.get(wanted.key);
      if (value === undefined) return { found: 'noKey', wanted, keys: [...held.keys()] };
      values.set(wanted.variable, value);
    }
  }

  const [username, password] = [values.get(environment.cassandraUsername), values.get(environment.cassandraPassword)];
  return {
    credentials: username === undefined || password === undefined ? undefined : { username, password },
    tls: spec.tls && {
      ca: values.get(environment.cassandraAuthorities),
      cert: values.get(environment.cassandraCertificate),
      key: values.get(environment.cassandraPrivateKey),
      serverNames: spec.tls.verifyName ? serverNames(ring, clusterDomain) : undefined,
    },
  };
}

/** Whether members and ready pods pair off. While they do not, gossip may still be catching up with a pod that moved. */
function isSettled({ description, endpoints }: Reading): boolean {
  const addresses = new Set(endpoints.flatMap((each) => each.addresses));
  const ready = new Set(
    endpoints.filter(({ conditions }) => conditions.ready).map((each) => each.targetRef?.name ?? each.addresses[0]),
  );
  return description.hosts.length >= ready.size && description.hosts.every(({ address }) => addresses.has(address));
}

/** A login costs Cassandra a password hash, so `last` is reused for as long as nothing suggests a change. */
export async function observe(
  client: Client,
  ring: Ring,
  last: Reading | undefined,
  clusterDomain: string,
): Promise<Observation> {
  const { metadata, spec } = ring;
  const { namespace } = metadata;
  if (!(await client.get(services, { namespace, name: spec.service }))) return { found: 'noService' };

  const access = await readAccess(client, ring, clusterDomain);
  if ('found' in access) return access;

  const slices = await client.list(endpointSlices, {
    namespace,
    labelSelector: `kubernetes.io/service-name=${spec.service}`,
  });
  const endpoints = slices.flatMap((slice) => slice.endpoints ?? []);
  const contactPoints = endpoints.flatMap(({ addresses, conditions }) => (conditions.ready ? addresses : []));
  if (contactPoints.length === 0) return { found: 'noEndpoints' };

  const basis = createHash('sha256')
    .update(JSON.stringify([spec, access, endpoints]))
    .digest('hex');
  if (last?.basis === basis && isSettled(last) && Date.now() - last.at < READING_LASTS_MS) return last;
  try {
    const description = await readRing({ contactPoints, port: spec.port, ...access });
    return { found: 'ring', description, endpoints, basis, at: Date.now() };
  } catch (error) {
    return { found: 'error', message: messageOf(error) };
  }
}
