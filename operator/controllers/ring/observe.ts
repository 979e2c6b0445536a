/** Finds a ring's pods through its Service, and asks Cassandra who its members are. */
import { createHash } from 'node:crypto';

import { messageOf } from '../../../engine/protocol/wording.ts';
import { readRing } from '../../../engine/sources/cassandra/ring.ts';
import type { Ring, RingSpec } from '../../api/ring.ts';
import type { Client } from '../../kube/client.ts';
import { type Endpoint, endpointSlices, secrets, secretValues, services } from '../../kube/resources.ts';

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
  | { readonly found: 'noSecret'; readonly secret: string }
  | {
      readonly found: 'noKey';
      readonly secret: string;
      readonly field: string;
      readonly key: string;
      readonly keys: readonly string[];
    }
  | { readonly found: 'noEndpoints' }
  | { readonly found: 'error'; readonly message: string };

const READING_LASTS_MS = 300_000;

async function readCredentials(
  client: Client,
  namespace: string,
  { secret, usernameKey, passwordKey }: NonNullable<RingSpec['credentials']>,
): Promise<Observation | { username: string; password: string }> {
  const found = await client.get(secrets, { namespace, name: secret });
  if (!found) return { found: 'noSecret', secret };

  const values = secretValues(found);
  const [username, password] = [values.get(usernameKey), values.get(passwordKey)];
  const keys = [...values.keys()];
  if (username === undefined) return { found: 'noKey', secret, field: 'usernameKey', key: usernameKey, keys };
  if (password === undefined) return { found: 'noKey', secret, field: 'passwordKey', key: passwordKey, keys };
  return { username, password };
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
  { metadata, spec }: Ring,
  last: Reading | undefined,
): Promise<Observation> {
  const { namespace } = metadata;
  if (!(await client.get(services, { namespace, name: spec.service }))) return { found: 'noService' };

  const credentials = spec.credentials && (await readCredentials(client, namespace, spec.credentials));
  if (credentials && 'found' in credentials) return credentials;

  const slices = await client.list(endpointSlices, {
    namespace,
    labelSelector: `kubernetes.io/service-name=${spec.service}`,
  });
  const endpoints = slices.flatMap((slice) => slice.endpoints ?? []);
  const contactPoints = endpoints.flatMap(({ addresses, conditions }) => (conditions.ready ? addresses : []));
  if (contactPoints.length === 0) return { found: 'noEndpoints' };

  const basis = createHash('sha256')
    .update(JSON.stringify([spec, credentials, endpoints]))
    .digest('hex');
  if (last?.basis === basis && isSettled(last) && Date.now() - last.at < READING_LASTS_MS) return last;
  try {
    const description = await readRing({ contactPoints, port: spec.port, credentials });
    return { found: 'ring', description, endpoints, basis, at: Date.now() };
  } catch (error) {
    return { found: 'error', message: messageOf(error) };
  }
}
