import { z } from 'zod';

import { count, cpuAmount, dataKey, diskSize, duration, memorySize, objectName, type Rule, rules } from './fields.ts';
import { immutable, unchanged } from './immutability.ts';
import { lifecycle } from './lifecycle.ts';
import { podFields, roleFields } from './pod-fields.ts';
import { ringUse, ringUseRules } from './ring-use.ts';
import { runtimeFields, sparkChangeRules, sparkRules } from './spark.ts';
import { envFrom, volumes } from './volumes.ts';

export const MOST_EXECUTORS = 10_000;
export const MOST_CORES = 256;

/** The program travels in a Secret, which holds 1 MiB, and a character can take four bytes. */
export const LONGEST_PROGRAM = 200_000;

const programText = z.string().min(1).max(LONGEST_PROGRAM);

const programFileRule = {
  rule: "self.matches('[.](ts|js|mjs|sql|py|jar)$')",
  message: 'must name a .ts, .js, .mjs, .sql, .py or .jar file',
};

const absolutePath = z.string().max(1024).regex(/^\//);

const script = z
  .object({
    inline: programText.optional().describe('The source itself: TypeScript, or Python with `runtime: spark`.'),
    configMap: z
      .object({
        name: objectName.describe("A ConfigMap in the Job's namespace."),
        key: dataKey.meta(rules(programFileRule)).describe('The file to run. It can import the other keys.'),
      })
      .optional()
      .describe('A file in a ConfigMap.'),
    path: absolutePath.meta(rules(programFileRule)).optional().describe('A file in `image`.'),
  })
  .meta(
    rules({
      rule: '[has(self.inline), has(self.configMap), has(self.path)].exists_one(given, given)',
      message: 'give exactly one of inline, configMap and path',
    }),
  );

const executorCount = count.max(MOST_EXECUTORS);

// No field here has a default in the schema: one that the API server filled in would contradict a key of `conf`.
const executors = z
  .object({
    min: executorCount.optional().describe('The fewest executors, kept even when idle. Default 0. Can be changed.'),
    max: executorCount
      .min(1)
      .optional()
      .describe(
        "The most executors. Default: the ring's size, or 4 with no ring. Equal to `min`, allocation is static. Can be changed.",
      ),
    initial: executorCount.optional().describe('How many to start before any task waits. Default `min`.'),
    cores: z.int().min(1).max(MOST_CORES).optional().describe('How many tasks each runs at once. Default 1.'),
    coreRequest: cpuAmount
      .optional()
      .describe('The CPU that each pod requests. Default `cores`. There is no CPU limit.'),
    memory: memorySize.optional().describe("Each pod's memory request and limit. Default 1Gi."),
    backlogTimeout: duration.optional().describe('How long tasks wait before executors are added. Default 1s.'),
    sustainedBacklogTimeout: duration
      .optional()
      .describe('The time between later rounds, each twice as large as the last. Default `backlogTimeout`.'),
    allocationRatio: z
      .number()
      .gt(0)
      .max(1)
      .optional()
      .describe('The share of waiting and running tasks to provide slots for. Default 1.'),
    idleTimeout: duration.optional().describe('How long an executor is idle before it is released. Default 60s.'),
    cachedIdleTimeout: duration
      .optional()
      .describe('The same for an executor with cached blocks, which move to its peers first. Default never.'),
    maxFailures: count
      .max(1_000_000)
      .optional()
      .describe('How many executors may fail; one more fails the Job. Default twice `max`, and at least 3.'),
    placement: z
      .enum(['preferred', 'required'])
      .optional()
      .describe(
        "When no replica's node can take an executor, `preferred` (the default) tries the same rack and then any node; `required` waits.",
      ),
    ...roleFields.shape,
  })
  .meta(
    rules(
      {
        rule: '!has(self.min) || !has(self.max) || self.min <= self.max',
        message: 'must not exceed max',
        fieldPath: '.min',
      },
      {
        rule: '!has(self.initial) || ((!has(self.min) || self.min <= self.initial) && (!has(self.max) || self.initial <= self.max))',
        message: 'must be between min and max',
        fieldPath: '.initial',
      },
    ),
  );

const driver = z.object({
  coreRequest: cpuAmount.optional().describe('The CPU that the pod requests. Default 250m. There is no CPU limit.'),
  memory: memorySize.optional().describe("The pod's memory request and limit. Default 1Gi."),
  ...roleFields.shape,
});

const shuffle = z
  .object({
    storageClass: objectName
      .optional()
      .describe('Gives each executor a volume of this class, which is deleted with its pod. Meant for local SSDs.'),
    hostPath: absolutePath
      .optional()
      .describe("A folder on every node. It must be in the operator's `allowedHostPaths`."),
    size: diskSize
      .optional()
      .describe("The size of each executor's claim, or the limit of its emptyDir. Default 10Gi."),
  })
  .meta(
    rules(
      {
        rule: '!(has(self.storageClass) && has(self.hostPath))',
        message: 'give storageClass or hostPath, not both',
        fieldPath: '.hostPath',
      },
      {
        rule: '!(has(self.size) && has(self.hostPath))',
        message: 'cannot be enforced on a hostPath',
        fieldPath: '.size',
      },
    ),
  );

/** Settings that the operator decides, and what to use instead. */
export const reservedSettings: ReadonlyMap<string, string> = new Map([
  ['spark.master', 'spec.executors'],
  ['spark.local.dir', 'spec.shuffle'],
  ['spark.ringside.sharedPaths', 'spec.volumes'],
]);

const conf = z.record(z.string(), z.string()).meta({
  maxProperties: 500,
  ...rules(
    ...[...reservedSettings].map(([key, instead]) => ({
      rule: `!('${key}' in self)`,
      message: `${key} is decided by the operator; use ${instead}`,
    })),
  ),
});

const fields = z.object({
  ring: objectName
    .optional()
    .describe('A [CassandraRing](rings.md). It becomes the catalog `cassandra`, and executors run on its nodes.'),
  ...ringUse.shape,
  sql: programText
    .optional()
    .describe("Statements separated by semicolons. A SELECT prints its first rows to the driver's log."),
  script: script.optional().describe('A program that imports `@ringside/core`, or for Spark a PySpark file or a jar.'),
  args: z.array(z.string().max(4096)).max(256).optional().describe("The script's arguments."),
  image: z
    .string()
    .max(512)
    .regex(/^\S+$/)
    .optional()
    .describe(
      "The image of the driver and the executors: the runtime's, or one built from it. Default: the operator's.",
    ),
  imagePullPolicy: z
    .enum(['Always', 'IfNotPresent', 'Never'])
    .optional()
    .describe("As in a pod. Default: the operator's for its own image, and Kubernetes' rule for another."),
  imagePullSecrets: z
    .array(z.object({ name: objectName.describe("A Secret in the Job's namespace.") }))
    .max(16)
    .optional()
    .describe('As in a pod.'),
  driver: driver.optional().describe('The pod that runs the program and schedules its tasks.'),
  executors: executors.optional().describe('The pods that run tasks: how many, how large and where.'),
  shuffle: shuffle.optional().describe('Where executors keep shuffle and spill files. Default: an emptyDir.'),
  volumes: volumes.optional().describe('Mounted in the driver and in every executor.'),
  envFrom: envFrom.optional().describe('Variables for the driver and every executor, such as `AWS_ACCESS_KEY_ID`.'),
  conf: conf.optional().describe("Settings, by Spark's names. Quote numbers and booleans."),
  ...runtimeFields.shape,
  ...podFields.shape,
  ...lifecycle.shape,
});

const consistency: Rule[] = [
  ...ringUseRules,
  { rule: 'has(self.sql) != has(self.script)', message: 'give exactly one of sql and script' },
  { rule: '!has(self.args) || has(self.script)', message: 'only a script takes arguments', fieldPath: '.args' },
  {
    rule: "has(self.ring) || !has(self.executors) || !has(self.executors.placement) || self.executors.placement != 'required'",
    message: 'required needs spec.ring',
    fieldPath: '.executors.placement',
  },
  ...sparkRules,
];

/** `initial` is among them because it must stay between the other two. */
const BOUNDS = ['executors.min', 'executors.max', 'executors.initial'];
const BOUND_KEYS = [
  'spark.executor.instances',
  ...['enabled', 'minExecutors', 'maxExecutors', 'initialExecutors'].map((key) => `spark.dynamicAllocation.${key}`),
];

/** Whether the bounds of executors are as they were, in CEL. */
const boundsUnchanged = BOUNDS.map(unchanged).join(' && ');

const CHANGEABLE = ['suspend', 'timeToLive', 'executors', ...BOUNDS];
const paths = [...Object.keys(fields.shape), ...Object.keys(executors.shape).map((name) => `executors.${name}`)];

const changes: Rule[] = [
  ...immutable(
    paths.filter((path) => !CHANGEABLE.includes(path)),
    'delete the Job and apply it again',
  ),
  {
    rule: `!has(self.conf) || !${JSON.stringify(BOUND_KEYS).replaceAll('"', "'")}.exists(key, key in self.conf) || ${boundsUnchanged}`,
    message: 'its bounds cannot be changed, since spec.conf sets some of them',
    fieldPath: '.executors',
  },
  ...sparkChangeRules(boundsUnchanged),
];

/** As a template holds it, where any field can change. */
export const jobSpecTemplate = fields.meta(rules(...consistency));

export const jobSpec = fields
  .meta(rules(...consistency, ...changes))
  .describe('What to run, and with what. Only `suspend`, `timeToLive` and the bounds of `executors` can be changed.');

export type JobSpec = z.infer<typeof jobSpec>;
