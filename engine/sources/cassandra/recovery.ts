/**
 * When cassandra-driver has lost every node it resolves the contact points again, as it must when pods come back with new
 * addresses. It then leaves three things undone, which are done here through its internals.
 */
import type { Client, Host } from 'cassandra-driver';

interface PooledHost extends Host {
  initializePool(): void;
  shutdown(waitForPending: boolean): Promise<void>;
}

interface Internals {
  readonly isShuttingDown: boolean;
  readonly controlConnection: { readonly connection: { close(): void } | null };
}

export function completeRecovery(client: Client, isWanted: (host: Host) => boolean): void {
  const internals = client as unknown as Internals;

  // A node that is found again gets a new Host. The old one would go on dialling, and keep the process from ending.
  client.on('hostRemove', (host: PooledHost) => void host.shutdown(false));

  client.on('hostAdd', (host: PooledHost) => {
    // A search that was under way when the client was shut down would leave its connection open.
    if (internals.isShuttingDown) {
      internals.controlConnection.connection?.close();
      void host.shutdown(false);
      return;
    }
    // The nodes that the contact point names count as up, but nothing would ever connect to them.
    setImmediate(() => isWanted(host) && host.initializePool());
  });
}
