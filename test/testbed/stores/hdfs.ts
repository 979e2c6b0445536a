import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';

import { findJava } from '../cassandra/java.ts';
import { installPackages } from '../host/apt.ts';
import { cached } from '../host/cache.ts';
import { exec, findOnPath } from '../host/exec.ts';
import { freePort } from '../host/free-port.ts';
import { versions } from '../versions.ts';
import { startServer } from './process.ts';

const artifacts = [
  ['org.apache.hadoop', 'hadoop-client-api', versions.hadoop],
  ['org.apache.hadoop', 'hadoop-client-runtime', versions.hadoop],
  ['org.apache.hadoop', 'hadoop-client-minicluster', versions.hadoop],
  ['org.mockito', 'mockito-core', '4.11.0'],
  // WebHDFS needs it, and Java no longer has it.
  ['javax.xml.bind', 'jaxb-api', '2.3.1'],
];

const POM = `<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>dev.ringside</groupId>
  <artifactId>hdfs</artifactId>
  <version>0</version>
  <dependencies>
    ${artifacts.map(([group, id, version]) => `<dependency><groupId>${group}</groupId><artifactId>${id}</artifactId><version>${version}</version></dependency>`).join('\n')}
  </dependencies>
</project>
`;

/** A listing of more than this comes in several pages. */
const HDFS_PAGE_SIZE = 20;
const CLOSING = 'dfs.client.block.write.locateFollowingBlock';

function hadoopJars(): Promise<string> {
  return cached(`hadoop-minicluster-${versions.hadoop}`, async (cwd) => {
    if (!findOnPath('mvn')) await installPackages(['maven']);
    writeFileSync(join(cwd, 'pom.xml'), POM);
    await exec(['mvn', '-q', '-B', 'dependency:copy-dependencies', '-DoutputDirectory=lib'], { cwd });
  });
}

/** Hadoop's minicluster on loopback: a name node and a data node, with WebHDFS. */
export async function startHdfs() {
  const [java, jars, port] = [await findJava(), await hadoopJars(), await freePort()];
  const cwd = mkdtempSync(join(tmpdir(), 'hdfs-'));
  const command = [
    java,
    ...['-Xmx400m', '-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', `-Djava.io.tmpdir=${cwd}`],
    ...['--add-opens', 'java.base/java.lang=ALL-UNNAMED', '-cp', join(jars, 'lib/*')],
    ...['org.apache.hadoop.test.MiniDFSClusterManager', '-format', '-httpport', String(port)],
    ...['-D', `dfs.ls.limit=${HDFS_PAGE_SIZE}`],
    // By default, closing a file whose block the name node has not yet heard of waits for 400 ms.
    ...['-D', `${CLOSING}.initial.delay.ms=5`, '-D', `${CLOSING}.retries=12`],
  ] as const;
  const state = `http://127.0.0.1:${port}/jmx?qry=Hadoop:service=NameNode,name=FSNamesystemState`;
  const stopServer = await startServer('HDFS', command, { cwd }, async () => {
    const { beans } = await (await fetch(state)).json();
    return beans[0].NumLiveDataNodes > 0 && beans[0].CapacityRemaining > 0;
  });

  return {
    url: `webhdfs://127.0.0.1:${port}`,
    port,
    conf: { 'spark.ringside.hdfs.user': userInfo().username },
    async stop() {
      await stopServer();
      rmSync(cwd, { recursive: true });
    },
  };
}
