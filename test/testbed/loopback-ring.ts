import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { Client } from 'cassandra-driver';
import { isFormed } from './cassandra/formation.ts';
import { cassandraJars } from './cassandra/jars.ts';
import { findJava } from './cassandra/java.ts';
import { cassandraYaml, CQL_PORT, DATACENTER, QUICK_START_PROPERTIES, RACK } from './cassandra/settings.ts';
import { exec } from './host/exec.ts';
import { sourceDirectory } from './host/paths.ts';
import { step } from './host/progress.ts';
import { Slot } from './host/slot.ts';
import { waitFor } from './host/wait.ts';

/** Clear of 127.0.0.1, where a developer's own Cassandra would be. */
const ADDRESSES = ['127.0.42.1', '127.0.42.2', '127.0.42.3'];
const FIRST_JMX_PORT = 17199;
const HEAP = '1g';

const slot = new Slot('loopback-ring');
const javaFiles = join(sourceDirectory, 'cassandra/image');

/** Three Cassandra nodes as plain processes, without authentication, each at a loopback address of its own. */
export const loopbackRing = {
  addresses: ADDRESSES,
  contactPoints: ADDRESSES.map((address) => `${address}:${CQL_PORT}`),
  datacenter: DATACENTER,

  /** Starts the ring unless it is running. `onCreate` is called as soon as there is something to stop. */
  start(onCreate?: () => void): Promise<void> {
    return slot.change(async () => {
      if (slot.isOurs && ADDRESSES.every((address) => slot.daemons.pidOf(address))) return waitUntilFormed();

      await clear();
      await Promise.all(ADDRESSES.map(assertFree));
      await javaCommand();
      slot.claim();
      onCreate?.();

      await step(`Starting Cassandra on ${ADDRESSES.join(', ')}`, async () => {
        await Promise.all(ADDRESSES.map(launch));
        await waitUntilFormed();
      });
    });
  },

  stop(): Promise<void> {
    return slot.change(clear);
  },

  /** Kills a node as a crash would. Its data stays for `restartNodes`. */
  killNode(address: string): Promise<void> {
    return slot.change(() => slot.daemons.kill(address));
  },

  /** Starts every node that `killNode` killed, and waits until the ring is whole. */
  restartNodes(): Promise<void> {
    return slot.change(async () => {
      await Promise.all(ADDRESSES.filter((address) => !slot.daemons.pidOf(address)).map(launch));
      await waitUntilFormed();
    });
  },

  /** Runs nodetool on every node, and gives the outputs in the order of `addresses`. */
  async nodetool(...args: string[]): Promise<string[]> {
    const java = await javaCommand();
    const nodetool = [...java, '-XX:TieredStopAtLevel=1', 'org.apache.cassandra.tools.NodeTool'] as const;
    return Promise.all(ADDRESSES.map((address) => exec([...nodetool, '-p', String(jmxPort(address)), ...args])));
  },
};

async function clear(): Promise<void> {
  await slot.daemons.killAll();
  slot.vacate();
}

async function launch(address: string): Promise<void> {
  const home = join(slot.directory, address);
  mkdirSync(join(home, 'triggers'), { recursive: true });
  writeFileSync(
    join(home, 'cassandra.yaml'),
    cassandraYaml(ADDRESSES, { listen_address: address, rpc_address: address }),
  );
  writeFileSync(join(home, 'cassandra-rackdc.properties'), `dc=${DATACENTER}\nrack=${RACK}\n`);

  slot.daemons.start(address, [
    ...(await javaCommand()),
    `-Xms${HEAP}`,
    `-Xmx${HEAP}`,
    `-javaagent:${join(await cassandraJars(), 'jamm.jar')}`,
    '-Dcassandra-foreground=yes',
    `-Dcassandra.config=file://${home}/cassandra.yaml`,
    `-Dcassandra-rackdc.properties=file://${home}/cassandra-rackdc.properties`,
    `-Dcassandra.storagedir=${home}`,
    `-Dcassandra.logdir=${home}`,
    `-Dcassandra.triggers_dir=${home}/triggers`,
    `-Dcassandra.jmx.local.port=${jmxPort(address)}`,
    ...QUICK_START_PROPERTIES,
    'org.apache.cassandra.service.CassandraDaemon',
  ]);
}

async function javaCommand() {
  return [
    await findJava(),
    `@${join(javaFiles, 'jvm.options')}`,
    `-Dlogback.configurationFile=${join(javaFiles, 'logback.xml')}`,
    '-cp',
    join(await cassandraJars(), 'lib/*'),
  ] as const;
}

function jmxPort(address: string): number {
  return FIRST_JMX_PORT + ADDRESSES.indexOf(address);
}

async function waitUntilFormed(): Promise<void> {
  const probe = async () => {
    slot.daemons.assertRunning();
    const client = new Client({ contactPoints: loopbackRing.contactPoints, localDataCenter: DATACENTER });
    try {
      await client.connect();
      return await isFormed(client, ADDRESSES.length);
    } finally {
      await client.shutdown();
    }
  };
  await waitFor('the ring to form', probe, { timeoutMs: 300_000, intervalMs: 500 });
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
