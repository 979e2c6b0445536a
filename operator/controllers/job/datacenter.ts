/** Keeps a Job to `spec.datacenter`. */
const LOCAL_DC = 'spark.cassandra.connection.localDC';
const READ_LEVEL = 'spark.cassandra.input.consistency.level';

/** Throws if `conf` would send reads elsewhere. Writes reach every datacenter's replicas at any level. */
export function confinedTo(datacenter: string | undefined, conf: Record<string, string>): Record<string, string> {
  if (datacenter === undefined) return conf;

  if ((conf[LOCAL_DC] ?? datacenter) !== datacenter) {
    throw new Error(`spec.conf["${LOCAL_DC}"] contradicts spec.datacenter. Remove one of them.`);
  }
  if (!/^LOCAL_/i.test(conf[READ_LEVEL] ?? 'LOCAL_ONE')) {
    throw new Error(`spec.conf["${READ_LEVEL}"] would read beyond spec.datacenter. Use LOCAL_ONE or LOCAL_QUORUM.`);
  }
  return { ...conf, [LOCAL_DC]: datacenter };
}
