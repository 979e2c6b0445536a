import { join } from 'node:path';

import { sparkEnvironment } from '../../test/spark/install.ts';
import { cached } from '../../test/testbed/host/cache.ts';
import { exec } from '../../test/testbed/host/exec.ts';

export const CONNECTOR_VERSION = '3.5.1';
/** The connector has no release for Spark 4. */
export const CONNECTOR_SPARK_VERSION = '3.5.6';

const ARTIFACT = 'spark-cassandra-connector-assembly_2.12';

/** PySpark's environment and the connector's jar. The ring that they are for has already brought Maven. */
export async function installConnector(): Promise<{ env: Record<string, string>; jar: string }> {
  const folder = await cached(`${ARTIFACT}-${CONNECTOR_VERSION}`, (cwd) => {
    const artifact = `-Dartifact=com.datastax.spark:${ARTIFACT}:${CONNECTOR_VERSION}`;
    return exec(['mvn', '-q', '-B', 'dependency:copy', artifact, `-DoutputDirectory=${cwd}`], { cwd });
  });
  return {
    env: await sparkEnvironment(CONNECTOR_SPARK_VERSION),
    jar: join(folder, `${ARTIFACT}-${CONNECTOR_VERSION}.jar`),
  };
}
