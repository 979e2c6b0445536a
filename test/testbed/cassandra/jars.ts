import { copyFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installPackages } from '../host/apt.ts';
import { cached } from '../host/cache.ts';
import { exec, findOnPath } from '../host/exec.ts';
import { versions } from '../versions.ts';

const POM = `<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>dev.ringside</groupId>
  <artifactId>testbed</artifactId>
  <version>0</version>
  <dependencies>
    <dependency>
      <groupId>org.apache.cassandra</groupId>
      <artifactId>cassandra-all</artifactId>
      <version>${versions.cassandra}</version>
    </dependency>
  </dependencies>
</project>
`;

/** Gives a folder with Cassandra's class path in lib/, and the agent that measures its heap as jamm.jar. */
export function cassandraJars(): Promise<string> {
  return cached(`cassandra-${versions.cassandra}`, async (directory) => {
    if (!findOnPath('mvn')) await installPackages(['maven']);

    writeFileSync(join(directory, 'pom.xml'), POM);
    await exec(['mvn', '-q', '-B', 'dependency:copy-dependencies', '-DincludeScope=runtime', '-DoutputDirectory=lib'], {
      cwd: directory,
    });

    const agent = readdirSync(join(directory, 'lib')).find((jar) => jar.startsWith('jamm-'));
    if (!agent) throw new Error(`Cassandra ${versions.cassandra} has no jamm among its dependencies.`);
    copyFileSync(join(directory, 'lib', agent), join(directory, 'jamm.jar'));
  });
}
