/** Finds a ring's pods through its Service, and asks Cassandra who its members are. */
import { ringAddress } from '../../../engine/protocol/ring-probe.ts';
import { messageOf } from '../../../engine/protocol/wording.ts';
import { readRing } from '../../../engine/sources/cassandra/ring.ts';
import type { Ring } from '../../api/ring.ts';
import type { Client } from '../../kube/client.ts';
import { endpointSlices } from '../../kube/resources.ts';
import { hashOf } from '../../pods/cassandra/container.ts';
import type { RingDefaults } from '../../pods/cassandra/probe.ts';
import { ringTarget } from '../../pods/ring-access.ts';
import { hasAddress, locate } from './locate.ts';
import type { Observation, Reading } from './model.ts';
import { isReady } from './pod-state.ts';
import { probe } from './probe.ts';
import { ringPods, ringServices, selectorOf, type Service } from './resources.ts';
import { readSecrets } from './secrets.ts';

const READING_LASTS_MS = 300_000;

/** Members without a pod may be another datacenter's, and stay so for good. */
const PARTIAL_READING_LASTS_MS = 30_000;

/** While a ready pod has no member, gossip is probably still catching up with a pod that moved. */
function isFresh(reading: Reading): boolean {
  const placed = locate(reading.description.hosts, reading).map(({ pod }) => pod);
  if (reading.pods.some((pod) => isReady(pod) && !placed.includes(pod.metadata.name))) return false;
  return Date.now() - reading.at < (placed.includes(undefined) ? PARTIAL_READING_LASTS_MS : READING_LASTS_MS);
}

/** EndpointSlices tell the zone of a node, which spares the operator the right to read nodes. */
async function zonesBehind(client: Client, { metadata }: Service): Promise<Map<string, string>> {
  const labelSelector = `kubernetes.io/service-name=${metadata.name}`;
  const slices = await client.list(endpointSlices, { namespace: metadata.namespace, labelSelector });
  const endpoints = slices.flatMap((slice) => slice.endpoints ?? []);
  return new Map(endpoints.flatMap(({ nodeName, zone }) => (nodeName && zone ? [[nodeName, zone] as const] : [])));
}

/**
 * The operator dials only pods of the ring's namespace. A login costs Cassandra a password hash, so `last` is reused for as
 * long as nothing suggests a change.
 */
export async function observe(
  client: Client,
  ring: Ring,
  last: Observation | undefined,
  defaults: RingDefaults,
): Promise<Observation> {
  const { metadata, spec } = ring;
  const { namespace } = metadata;
  const service = spec.service === undefined ? null : await client.get(ringServices, { namespace, name: spec.service });
  if (service === undefined) return { found: 'noService' };

  const secrets = await readSecrets(client, ring);
  if (secrets.found !== 'values') return secrets;

  const target = ringTarget(ring, defaults.clusterDomain);
  const access = hashOf([metadata.uid, target, spec.credentials, spec.tls, secrets.versions]);
  const labelSelector = selectorOf(service?.spec.selector ?? {});
  if (!service || !labelSelector) return probe(client, ring, access, last, defaults);

  const pods = await client.list(ringPods, { namespace, labelSelector });
  const contactPoints = pods.filter(isReady).flatMap(({ status }) => status.podIP ?? []);
  if (contactPoints.length === 0) return { found: 'noEndpoints' };

  const zones = await zonesBehind(client, service);
  const basis = hashOf([access, contactPoints, pods.map((pod) => pod.metadata.uid)]);
  if (last?.found === 'ring' && last.basis === basis && isFresh(last)) return { ...last, pods, zones };

  const description = await readRing(ringAddress({ ...target, contactPoints }, secrets.values)).catch(messageOf);
  if (typeof description === 'string') return { found: 'error', message: description };

  const direct = description.hosts.every(({ address }) => pods.some((pod) => hasAddress(pod, address)));
  const services = direct ? [] : await client.list(ringServices, { namespace });
  return { found: 'ring', description, pods, services, zones, basis, at: Date.now() };
}
