import type { Testbed } from '../../testbed/index.ts';
import { Job } from '../harness/job.ts';

/** Over a Job's few seconds, the optimizing compiler costs more CPU than it saves. */
const JVM_OPTIONS = '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC';

/** The native runtime accepts these too. */
export const QUICK_CONF = {
  'spark.driver.extraJavaOptions': JVM_OPTIONS,
  'spark.executor.extraJavaOptions': JVM_OPTIONS,
  'spark.sql.shuffle.partitions': '2',
};

interface Spec {
  readonly executors?: object;
  readonly conf?: object;
  readonly [field: string]: unknown;
}

/** With one small executor, unless the spec says otherwise. */
export function applySpark(testbed: Testbed, namespace: string, name: string, spec: Spec): Promise<Job> {
  return Job.apply(testbed, namespace, name, {
    runtime: 'spark',
    ...spec,
    executors: { initial: 1, max: 1, coreRequest: '250m', ...spec.executors },
    conf: { ...QUICK_CONF, ...spec.conf },
  });
}

/** A PySpark program in which `body` has `spark`, `pause(name)` and `answer(value)`, as `script` gives a native one. */
export function python(body: string): string {
  return `
import json, os, sys, time
from pyspark.sql import SparkSession

def pause(name):
    print("paused: " + name)
    while not os.path.exists("/tmp/resume-" + name):
        time.sleep(0.1)

def answer(value):
    print("answer: " + json.dumps(value))

spark = SparkSession.builder.getOrCreate()
${body}
`;
}
