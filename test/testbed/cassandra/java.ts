import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { installPackages } from '../host/apt.ts';

const DEBIAN_JAVA = `/usr/lib/jvm/java-17-openjdk-${process.arch === 'x64' ? 'amd64' : process.arch}/bin/java`;

let found: string | undefined;

/** Gives a Java 17, the newest that Cassandra 5.0 runs on, installing Debian's if the machine has none. */
export async function findJava(): Promise<string> {
  const javaHome = process.env.JAVA_HOME;
  found ??= [...(javaHome ? [join(javaHome, 'bin/java')] : []), 'java', DEBIAN_JAVA].find(isJava17);
  if (found) return found;

  await installPackages(['openjdk-17-jre-headless']);
  return DEBIAN_JAVA;
}

function isJava17(java: string): boolean {
  return /version "17[."]/.test(spawnSync(java, ['-version'], { encoding: 'utf8' }).stderr ?? '');
}
