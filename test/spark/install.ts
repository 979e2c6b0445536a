import { join } from 'node:path';

import { installPackages } from '../testbed/host/apt.ts';
import { cached } from '../testbed/host/cache.ts';
import { exec, findOnPath, succeeds } from '../testbed/host/exec.ts';

export const SPARK_VERSION = '4.3.0';

/** The folder of a package from PyPI, which is installed once for the machine. */
export async function pipInstall(name: string, version: string, alongside: string[] = []): Promise<string> {
  if (!(await succeeds(['python3', '-m', 'pip', '--version']))) await installPackages(['python3-pip']);
  return cached(`${name}-${version}`, (directory) =>
    exec(['python3', '-m', 'pip', 'install', '--quiet', '--target', directory, `${name}==${version}`, ...alongside]),
  );
}

/** The environment in which `python3` can import PySpark. */
export async function sparkEnvironment(version = SPARK_VERSION): Promise<Record<string, string>> {
  if (!findOnPath('java')) await installPackages(['openjdk-17-jre-headless']);
  const packages = await pipInstall('pyspark', version);
  return {
    PYTHONPATH: packages,
    SPARK_HOME: join(packages, 'pyspark'),
    SPARK_LOCAL_IP: '127.0.0.1',
    PYSPARK_PYTHON: 'python3',
  };
}
