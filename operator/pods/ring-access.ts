/** How the operator and a driver get into a ring: which keys of which Secrets, and which names its nodes may go by. */
import { environment } from '../../engine/protocol/launch.ts';
import type { RingTarget } from '../../engine/protocol/ring-probe.ts';
import type { Ring, RingSpec } from '../api/ring.ts';
import { managedNames } from './cassandra/names.ts';

export interface SecretReference {
  /** The variable in which a driver gets the value. */
  readonly variable: string;
  readonly secret: string;
  readonly key: string;
  /** The object in the spec that names the Secret, and its field that names the key. */
  readonly path: string;
  readonly field: string;
}

function referencesIn<Field extends string>(
  path: string,
  given: ({ secret: string } & NoInfer<Record<Field, string>>) | undefined,
  variables: Record<Field, string>,
): SecretReference[] {
  if (!given) return [];
  const fields = Object.keys(variables) as Field[];
  return fields.map((field) => ({ variable: variables[field], secret: given.secret, key: given[field], path, field }));
}

export function secretReferences({ credentials, tls }: RingSpec): SecretReference[] {
  const login = referencesIn('spec.credentials', credentials, {
    usernameKey: environment.cassandraUsername,
    passwordKey: environment.cassandraPassword,
  });
  return [
    ...login.filter(({ field }) => field !== 'usernameKey' || credentials?.username === undefined),
    ...referencesIn('spec.tls.ca', tls?.ca, { key: environment.cassandraAuthorities }),
    ...referencesIn('spec.tls.client', tls?.client, {
      certificateKey: environment.cassandraCertificate,
      privateKeyKey: environment.cassandraPrivateKey,
    }),
  ];
}

function superuserOf(ring: Ring): NonNullable<RingSpec['credentials']> {
  return { secret: managedNames(ring).secret, usernameKey: 'username', passwordKey: 'password' };
}

/** A managed ring is reached as an adopted one is, through the Service and the Secret that the operator made for it. */
export function asAdopted(ring: Ring): Ring {
  const { managed, credentials } = ring.spec;
  if (!managed) return ring;
  const spec = { ...ring.spec, service: managedNames(ring).service, credentials: credentials ?? superuserOf(ring) };
  return { ...ring, spec };
}

/** The Service's names in DNS, the whole one first. */
function serviceNames({ metadata, spec }: Ring, clusterDomain: string): string[] {
  const parts = [spec.service, metadata.namespace, 'svc', clusterDomain];
  return parts.map((_, dropped) => parts.slice(0, parts.length - dropped).join('.'));
}

/** What a pod of any namespace dials. */
function contactPoints(ring: Ring, clusterDomain: string): string[] {
  return ring.spec.contactPoints ?? serviceNames(ring, clusterDomain).slice(0, 1);
}

function serverNames(ring: Ring, clusterDomain: string): string[] {
  return ring.spec.tls?.serverNames ?? ring.spec.contactPoints ?? serviceNames(ring, clusterDomain);
}

/** All that it takes to connect, but for what `secretReferences` give. */
export function ringTarget(ring: Ring, clusterDomain: string): RingTarget {
  const { port, credentials, tls } = ring.spec;
  return {
    contactPoints: contactPoints(ring, clusterDomain),
    port,
    username: credentials?.username,
    tls: tls && { serverNames: tls.verifyName ? serverNames(ring, clusterDomain) : undefined },
  };
}

/** The settings that a ring gives its Jobs. What is secret reaches them through `secretReferences`. */
export function ringSettings(ring: Ring, clusterDomain: string): Record<string, string> {
  const { port, credentials, tls } = ring.spec;
  return {
    'spark.cassandra.connection.host': contactPoints(ring, clusterDomain).join(),
    'spark.cassandra.connection.port': String(port),
    ...(credentials?.username !== undefined && { 'spark.cassandra.auth.username': credentials.username }),
    ...(tls && {
      'spark.cassandra.connection.ssl.enabled': 'true',
      'spark.cassandra.connection.ssl.clientAuth.enabled': String(tls.client !== undefined),
      'spark.cassandra.connection.ssl.serverNames': serverNames(ring, clusterDomain).join(),
      'spark.cassandra.connection.ssl.verifyName': String(tls.verifyName),
    }),
  };
}
