/** The fields of a Job that Apache Spark runs, and what such a Job cannot have. */
import { z } from 'zod';

import type { Rule } from './fields.ts';

export const DEFAULT_BUDGET_SHARE = 0.5;

const spark = z.object({
  mainClass: z
    .string()
    .max(512)
    .regex(/^[^\s/]+$/)
    .optional()
    .describe('The class to run, when the script is a jar.'),
  budgetShare: z
    .number()
    .gt(0)
    .max(1)
    .optional()
    .describe(`The part of the ring's budget that it holds from start to end. Default ${DEFAULT_BUDGET_SHARE}.`),
});

export const runtimeFields = z.object({
  runtime: z
    .enum(['native', 'spark'])
    .optional()
    .describe("`native`, the default, is Ringside's engine. `spark` is [Apache Spark](spark-runtime.md)."),
  spark: spark.optional().describe('For `runtime: spark`.'),
});

export function runsOnSpark(job: { spec?: unknown } | undefined): boolean {
  const spec = job?.spec;
  return typeof spec === 'object' && spec !== null && 'runtime' in spec && spec.runtime === 'spark';
}

const ON_SPARK = "(has(self.runtime) && self.runtime == 'spark')";
const IDEMPOTENT = '(has(self.idempotent) && self.idempotent)';
const UNSEEN_WRITES = 'needs idempotent: true with runtime: spark, as the operator cannot see what Spark has written';

function scriptEndsIn(extensions: string): string {
  const matches = `matches('[.](${extensions})$')`;
  const [path, key] = ['self.script.path', 'self.script.configMap.key'];
  return `(has(self.script) && (has(${path}) ? ${path}.${matches} : has(self.script.configMap) && ${key}.${matches}))`;
}

/** Rules of a Job's spec. */
export const sparkRules: Rule[] = [
  { rule: `${ON_SPARK} || !has(self.spark)`, message: 'needs runtime: spark', fieldPath: '.spark' },
  {
    rule: `${ON_SPARK} || !${scriptEndsIn('py|jar')}`,
    message: 'a .py or .jar file needs runtime: spark',
    fieldPath: '.script',
  },
  {
    rule: `!${ON_SPARK} || !${scriptEndsIn('ts|js|mjs')}`,
    message: 'Spark runs a .py, .jar or .sql file',
    fieldPath: '.script',
  },
  {
    rule: `(has(self.spark) && has(self.spark.mainClass)) == ${scriptEndsIn('jar')}`,
    message: 'must be given for a jar, and only for a jar',
    fieldPath: '.spark.mainClass',
  },
  {
    rule: 'has(self.ring) || !has(self.spark) || !has(self.spark.budgetShare)',
    message: 'needs spec.ring',
    fieldPath: '.spark.budgetShare',
  },
  { rule: `!${ON_SPARK} || !has(self.retry) || ${IDEMPOTENT}`, message: UNSEEN_WRITES, fieldPath: '.retry' },
];

/** Rules for a change to it. A Job that is created suspended can always be resumed. */
export function sparkChangeRules(boundsUnchanged: string): Rule[] {
  const isSuspended = (spec: string) => `(has(${spec}.suspend) && ${spec}.suspend)`;
  return [
    {
      rule: `!${ON_SPARK} || ${boundsUnchanged}`,
      message: 'its bounds cannot be changed with runtime: spark, which reads them once',
      fieldPath: '.executors',
    },
    {
      rule: `!${ON_SPARK} || !${isSuspended('self')} || ${isSuspended('oldSelf')} || ${IDEMPOTENT}`,
      message: UNSEEN_WRITES,
      fieldPath: '.suspend',
    },
  ];
}
