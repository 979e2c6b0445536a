import { Client, type Host, policies } from 'cassandra-driver';
import { CQL_PORT, DATACENTER } from '../cassandra/settings.ts';
import { forwardPort, type PortForward } from './port-forward.ts';

export interface Credentials {
  username: string;
  password: string;
}

export interface RingPod {
  name: string;
  node: string;
  address: string;
}

/** The plain driver, from outside the cluster. Cassandra sees these connections come from 127.0.0.1. */
export interface RingConnection extends AsyncDisposable {
  client: Client;
  /** Each pod that was ready, with the `host` option that sends a query to it alone. */
  pods: (RingPod & { host: Host })[];
  close(): Promise<void>;
}

const READ_TIMEOUT_MS = 120_000;

/** The driver demands an instance of this class, which its type declarations know only as an interface. */
const { AddressTranslator } = policies.addressResolution as unknown as {
  AddressTranslator: new () => policies.addressResolution.AddressTranslator;
};

/** The driver learns the pods' own addresses from the ring, and is sent to a forwarded port for each of them. */
export async function connectToPods(
  namespace: string,
  pods: RingPod[],
  credentials: Credentials,
): Promise<RingConnection> {
  const forwards = new Map<string, PortForward>();
  let client: Client | undefined;

  const close = async () => {
    await client?.shutdown();
    for (const forward of forwards.values()) forward.close();
  };
  // A pod that is down has no forwarded port. Nothing listens on port 1, so the driver marks it down at once.
  const endpointOf = (address: string) => `127.0.0.1:${forwards.get(address)?.port ?? 1}`;

  try {
    for (const { name, address } of pods) forwards.set(address, await forwardPort(namespace, name, CQL_PORT));

    const addressResolution = new AddressTranslator();
    addressResolution.translate = (address, _port, done) => done(endpointOf(address));

    client = new Client({
      contactPoints: pods.map(({ address }) => endpointOf(address)),
      localDataCenter: DATACENTER,
      credentials,
      policies: { addressResolution },
      socketOptions: { connectTimeout: 30_000, readTimeout: READ_TIMEOUT_MS },
    });
    await client.connect();

    const { hosts } = client;
    return {
      client,
      pods: pods.map((pod) => ({ ...pod, host: hosts.get(endpointOf(pod.address)) })),
      close,
      [Symbol.asyncDispose]: close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}
