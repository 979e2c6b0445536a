import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { Client, type ClientOptions } from 'cassandra-driver';
import { isFormed } from './cassandra/formation.ts';
import { cassandraJars } from './cassandra/jars.ts';
import { findJava } from './cassandra/java.ts';
import { cassandraYaml, CQL_PORT, DATACENTER, QUICK_START_PROPERTIES, RACK } from './cassandra/settings.ts';
import { exec } from './host/exec.ts';
import { sourceDirectory } from './host/paths.ts';
import { step } from './host/progress.ts';
import { Slot } from './host/slot.ts';
import { waitFor } from './host/wait.ts';

const javaFiles = join(sourceDirectory, 'cassandra/image');

export interface RingLayout {
  /** That of its folder and of its logs. */
  readonly name: string;
  /** Clear of 127.0.0.1, where a developer's own Cassandra would be. */
  readonly addresses: readonly string[];
  readonly firstJmxPort: number;
  readonly javaOptions: readonly string[];
  /** For cassandra.yaml. */
  readonly settings?: Record<string, unknown>;
  /** What a client needs to get in. */
  readonly access?: ClientOptions;
}

/** Cassandra nodes as plain processes, each at a loopback address of its own. A node is named for its first address. */
export class LoopbackRing {
  readonly datacenter = DATACENTER;
  readonly #layout: RingLayout;
  readonly #slot: Slot;
  readonly #moved = new Map<string, string>();

  constructor(layout: RingLayout) {
    this.#layout = layout;
    this.#slot = new Slot(layout.name);
  }

  get addresses(): string[] {
    return this.#layout.addresses.map((node) => this.#moved.get(node) ?? node);
  }

  get contactPoints(): string[] {
    return this.addresses.map((address) => `${address}:${CQL_PORT}`);
  }

  /** Starts the ring unless it is running. `onCreate` is called as soon as there is something to stop. */
  start(onCreate?: () => void): Promise<void> {
    return this.#slot.change(async () => {
      if (this.#slot.isOurs && this.#stopped().length === 0) return this.#waitUntilFormed();

      await this.#clear();
      await Promise.all(this.addresses.map(assertFree));
      await javaCommand();
      this.#slot.claim();
      onCreate?.();
      await step(`Starting Cassandra on ${this.addresses.join(', ')}`, () => this.#launchStopped());
    });
  }

  stop(): Promise<void> {
    return this.#slot.change(() => this.#clear());
  }

  /** Kills a node as a crash would. Its data stays for `restartNodes`, which starts it at `nextAddress`. */
  killNode(node: string, nextAddress = node): Promise<void> {
    this.#moved.set(node, nextAddress);
    return this.#slot.change(() => this.#slot.daemons.kill(node));
  }

  pidOf(node: string): number | undefined {
    return this.#slot.daemons.pidOf(node);
  }

  /** Starts every node that was killed, and waits until the ring is whole. */
  restartNodes(): Promise<void> {
    return this.#slot.change(() => this.#launchStopped());
  }

  /** Runs nodetool on every node, and gives the outputs in the order of `addresses`. */
  async nodetool(...args: string[]): Promise<string[]> {
    const java = await javaCommand();
    const nodetool = [...java, '-XX:TieredStopAtLevel=1', 'org.apache.cassandra.tools.NodeTool'] as const;
    return Promise.all(this.#layout.addresses.map((node) => exec([...nodetool, '-p', this.#jmxPort(node), ...args])));
  }

  #stopped(): string[] {
    return this.#layout.addresses.filter((node) => !this.#slot.daemons.pidOf(node));
  }

  #jmxPort(node: string): string {
    return String(this.#layout.firstJmxPort + this.#layout.addresses.indexOf(node));
  }

  async #clear(): Promise<void> {
    await this.#slot.daemons.killAll();
    this.#slot.vacate();
  }

  async #launchStopped(): Promise<void> {
    await Promise.all(this.#stopped().map((node) => this.#launch(node)));
    await this.#waitUntilFormed();
  }

  async #launch(node: string): Promise<void> {
    const address = this.#moved.get(node) ?? node;
    const home = join(this.#slot.directory, node);
    const settings = { listen_address: address, rpc_address: address, ...this.#layout.settings };
    mkdirSync(join(home, 'triggers'), { recursive: true });
    writeFileSync(join(home, 'cassandra.yaml'), cassandraYaml(this.addresses, settings));
    writeFileSync(join(home, 'cassandra-rackdc.properties'), `dc=${DATACENTER}\nrack=${RACK}\n`);

    this.#slot.daemons.start(node, [
      ...(await javaCommand()),
      ...this.#layout.javaOptions,
      `-javaagent:${join(await cassandraJars(), 'jamm.jar')}`,
      '-Dcassandra-foreground=yes',
      `-Dcassandra.config=file://${home}/cassandra.yaml`,
      `-Dcassandra-rackdc.properties=file://${home}/cassandra-rackdc.properties`,
      `-Dcassandra.storagedir=${home}`,
      `-Dcassandra.logdir=${home}`,
      `-Dcassandra.triggers_dir=${home}/triggers`,
      `-Dcassandra.jmx.local.port=${this.#jmxPort(node)}`,
      ...QUICK_START_PROPERTIES,
      'org.apache.cassandra.service.CassandraDaemon',
    ]);
  }

  async #waitUntilFormed(): Promise<void> {
    const probe = async () => {
      this.#slot.daemons.assertRunning();
      const client = new Client({
        contactPoints: this.contactPoints,
        localDataCenter: DATACENTER,
        ...this.#layout.access,
      });
      try {
        await client.connect();
        return await isFormed(client, this.addresses.length);
      } finally {
        await client.shutdown();
      }
    };
    await waitFor('the ring to form', probe, { timeoutMs: 300_000, intervalMs: 500 });
  }
}

/** The ring of the integration tests and the benchmarks. It asks for no password. */
export const loopbackRing = new LoopbackRing({
  name: 'loopback-ring',
  addresses: ['127.0.42.1', '127.0.42.2', '127.0.42.3'],
  firstJmxPort: 17199,
  javaOptions: ['-Xms1g', '-Xmx1g'],
});

async function javaCommand() {
  return [
    await findJava(),
    `@${join(javaFiles, 'jvm.options')}`,
    `-Dlogback.configurationFile=${join(javaFiles, 'logback.xml')}`,
    '-cp',
    join(await cassandraJars(), 'lib/*'),
  ] as const;
}

function assertFree(address: string): Promise<void> {
  return new Promise((resolve, reject) => {
    const server = createServer();
    server.on('error', (error: NodeJS.ErrnoException) => {
      const advice =
        error.code === 'EADDRNOTAVAIL'
          ? `Add the address to the loopback interface (on macOS: sudo ifconfig lo0 alias ${address}).`
          : 'Stop whatever is listening there.';
      reject(new Error(`Cassandra cannot listen on ${address}:${CQL_PORT} (${error.code}). ${advice}`));
    });
    server.listen(CQL_PORT, address, () => server.close(() => resolve()));
  });
}
