/** Which keys of `spec.conf` Spark may be given. */
import type { JobSpec } from '../../../api/job-spec.ts';
import { sizingKeys } from '../sizing.ts';

const decided = (instead = '') => `is decided by the operator.${instead && ` Use ${instead}.`}`;

/** Each pattern is for what follows `spark.`, and the first that matches counts. With no complaint, a key is allowed. */
const verdicts: readonly (readonly [RegExp, complaint: string | undefined])[] = [
  [/^kubernetes\.(allocation\.(batch\.|maxPendingPods$)|driver\.(connection|request)Timeout$)/, undefined],
  [/^kubernetes\.executor\.(apiPollingInterval|enableApiWatcher)$/, undefined],
  [/^kubernetes\./, decided('the fields of spec.driver and spec.executors, or their podTemplate')],
  [/^(master|remote|submit\.deployMode|shuffle\.service\.enabled)$/, decided('spec.executors')],
  [/^driver\.(host|bindAddress)$/, decided()],
  [/^local\.dir$/, decided('spec.shuffle')],
  [/^(authenticate($|\.)|network\.crypto\.(enabled|saslFallback|authEngineVersion)$)/, decided()],
  [/^driver\.cores$/, decided('spec.driver.coreRequest')],
  [/^(driver|executor)\.memoryOverheadFactor$/, decided('memoryOverhead, with a size')],
  [/^executor\.failuresValidityInterval$/, decided('spec.executors.maxFailures')],
  [/^cassandra\.budget\./, "is only for the native runtime. Use the ring's budget, or the connector's own limits."],
  [/^ringside\./, 'is only for the native runtime.'],
];

function complaintAbout(key: string): string | undefined {
  // spark-submit would drop it with a warning.
  if (!key.startsWith('spark.')) return `does not start with "spark.". Hadoop's settings start with "spark.hadoop.".`;
  return verdicts.find(([pattern]) => pattern.test(key.slice('spark.'.length)))?.[1];
}

/** The settings that go to Spark as they are. Throws an error that names a key which it cannot honour. */
export function sparkConf({ conf = {} }: JobSpec): Record<string, string> {
  const entries = Object.entries(conf).filter(([key]) => !sizingKeys.includes(key));
  for (const [key] of entries) {
    const complaint = complaintAbout(key);
    if (complaint) throw new Error(`spec.conf["${key}"] ${complaint}`);
  }
  return Object.fromEntries(entries);
}
