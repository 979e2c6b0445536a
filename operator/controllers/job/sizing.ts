/** The sizes and the allocation rules of a Job, each given by a field of its spec or by Spark's key in `conf`. */
import { bytes, flag, fraction, integer, milliseconds, type ValueKind } from '../../../engine/config/setting.ts';
import type { Policy } from '../../allocation/model.ts';
import { bytesIn, LEAST_MEMORY, millicoresIn, millisecondsIn } from '../../api/fields.ts';
import { type JobSpec, MOST_CORES, MOST_EXECUTORS } from '../../api/job-spec.ts';
import type { Resources } from '../../pods/job-pod.ts';

export interface Sizing {
  /** Without `max`, the limit follows from the ring. */
  readonly policy: Omit<Policy, 'max'> & { readonly max: number | undefined };
  readonly maxFailures: number | undefined;
  readonly executor: Resources;
  readonly driver: Resources;
}

interface Equivalent {
  readonly field: string;
  readonly read: (spec: JobSpec) => number | undefined;
  readonly keys: readonly string[];
  /** Gives the same unit as `read`. */
  readonly kind: ValueKind<number>;
}

const ENABLED = 'spark.dynamicAllocation.enabled';
const SHUFFLE_TRACKING = 'spark.dynamicAllocation.shuffleTracking.enabled';

const time = milliseconds('s');
const cpu: ValueKind<number> = { expected: 'an amount of CPU such as 250m or 2', parse: millicoresIn };
const memory: ValueKind<number> = {
  expected: `a size of at least ${LEAST_MEMORY}, written as 512m or 2g`,
  parse: (text) => [bytes('m').parse(text)].find((size = 0) => size >= bytesIn(LEAST_MEMORY)),
};

function converted<Given>(given: Given | undefined, convert: (given: Given) => number | undefined) {
  return given === undefined ? undefined : convert(given);
}

type Executors = NonNullable<JobSpec['executors']>;

function ofExecutors<Name extends keyof Executors>(
  name: Name,
  convert: (given: NonNullable<Executors[Name]>) => number | undefined,
  kind: ValueKind<number>,
  ...keys: string[]
): Equivalent {
  return {
    field: `spec.executors.${name}`,
    read: (spec) => converted(spec.executors?.[name] ?? undefined, convert),
    keys,
    kind,
  };
}

const equivalents = {
  min: ofExecutors('min', Number, integer(0, MOST_EXECUTORS), 'spark.dynamicAllocation.minExecutors'),
  max: ofExecutors('max', Number, integer(1, MOST_EXECUTORS), 'spark.dynamicAllocation.maxExecutors'),
  initial: ofExecutors(
    'initial',
    Number,
    integer(0, MOST_EXECUTORS),
    'spark.dynamicAllocation.initialExecutors',
    'spark.executor.instances',
  ),
  cores: ofExecutors('cores', Number, integer(1, MOST_CORES), 'spark.executor.cores'),
  coreRequest: ofExecutors('coreRequest', millicoresIn, cpu, 'spark.kubernetes.executor.request.cores'),
  memory: ofExecutors('memory', bytesIn, memory, 'spark.executor.memory'),
  backlogTimeout: ofExecutors(
    'backlogTimeout',
    millisecondsIn,
    time,
    'spark.dynamicAllocation.schedulerBacklogTimeout',
  ),
  sustainedBacklogTimeout: ofExecutors(
    'sustainedBacklogTimeout',
    millisecondsIn,
    time,
    'spark.dynamicAllocation.sustainedSchedulerBacklogTimeout',
  ),
  allocationRatio: ofExecutors('allocationRatio', Number, fraction, 'spark.dynamicAllocation.executorAllocationRatio'),
  idleTimeout: ofExecutors('idleTimeout', millisecondsIn, time, 'spark.dynamicAllocation.executorIdleTimeout'),
  cachedIdleTimeout: ofExecutors(
    'cachedIdleTimeout',
    millisecondsIn,
    time,
    'spark.dynamicAllocation.cachedExecutorIdleTimeout',
  ),
  maxFailures: ofExecutors('maxFailures', Number, integer(0), 'spark.executor.maxNumFailures'),
  driverCoreRequest: {
    field: 'spec.driver.coreRequest',
    read: (spec) => converted(spec.driver?.coreRequest, millicoresIn),
    keys: ['spark.kubernetes.driver.request.cores'],
    kind: cpu,
  },
  driverMemory: {
    field: 'spec.driver.memory',
    read: (spec) => converted(spec.driver?.memory, bytesIn),
    keys: ['spark.driver.memory'],
    kind: memory,
  },
} satisfies Record<string, Equivalent>;

/** The keys of `conf` that are the operator's, and so never reach the driver. */
export const sizingKeys: readonly string[] = [
  ENABLED,
  SHUFFLE_TRACKING,
  ...Object.values(equivalents).flatMap(({ keys }) => keys),
];

/** A value, and where the user wrote it. */
interface Given<Value = number> {
  readonly value: Value;
  readonly place: string;
}

function fromConf<Value>({ conf }: JobSpec, key: string, kind: ValueKind<Value>): Given<Value> | undefined {
  const text = conf?.[key];
  if (text === undefined) return undefined;
  const value = kind.parse(text);
  if (value === undefined) throw new Error(`The value "${text}" of spec.conf["${key}"] is not ${kind.expected}.`);
  return { value, place: `spec.conf["${key}"]` };
}

function agreed(candidates: (Given | undefined)[], advice: string): Given | undefined {
  const [first, ...others] = candidates.filter((each) => each !== undefined);
  const dissent = others.find(({ value }) => value !== first?.value);
  if (first && dissent) throw new Error(`${dissent.place} contradicts ${first.place}. ${advice}`);
  return first;
}

function lookUp(spec: JobSpec, { field, read, keys, kind }: Equivalent): Given | undefined {
  const value = read(spec);
  const inField = value === undefined ? undefined : { value, place: field };
  return agreed([inField, ...keys.map((key) => fromConf(spec, key, kind))], 'Remove one of them.');
}

function bounds(spec: JobSpec): Pick<Sizing['policy'], 'min' | 'max' | 'initial'> {
  const given = [equivalents.min, equivalents.initial, equivalents.max].map((each) => lookUp(spec, each));
  const [min, initial, max] = given;

  if (fromConf(spec, ENABLED, flag)?.value === false) {
    // Two is what Spark starts on Kubernetes when it is told nothing.
    const fixed = agreed(given, `With ${ENABLED} off, the number of executors is fixed.`) ?? { value: 2, place: '' };
    if (fixed.value === 0) throw new Error(`${fixed.place} must be at least 1 when ${ENABLED} is off.`);
    return { min: fixed.value, max: fixed.value, initial: fixed.value };
  }

  for (const [lower, upper] of [
    [min, max],
    [min, initial],
    [initial, max],
  ]) {
    if (lower && upper && lower.value > upper.value) {
      throw new Error(`${lower.place} (${lower.value}) must not exceed ${upper.place} (${upper.value}).`);
    }
  }
  return { min: min?.value ?? 0, max: max?.value, initial: (initial ?? min)?.value ?? 0 };
}

/** Throws an error that names the field or the key at fault. */
export function sizingOf(spec: JobSpec): Sizing {
  if (fromConf(spec, SHUFFLE_TRACKING, flag)?.value === false) {
    throw new Error(
      `spec.conf["${SHUFFLE_TRACKING}"] cannot be off: an executor is always kept while its shuffle output is needed.`,
    );
  }

  const given = (name: keyof typeof equivalents) => lookUp(spec, equivalents[name])?.value;
  const slots = given('cores') ?? 1;
  const backlogTimeoutMs = given('backlogTimeout') ?? 1000;
  return {
    policy: {
      ...bounds(spec),
      slots,
      backlogTimeoutMs,
      sustainedBacklogTimeoutMs: given('sustainedBacklogTimeout') ?? backlogTimeoutMs,
      allocationRatio: given('allocationRatio') ?? 1,
      idleTimeoutMs: given('idleTimeout') ?? 60_000,
      cachedIdleTimeoutMs: given('cachedIdleTimeout') ?? Infinity,
      placement: spec.executors?.placement ?? 'preferred',
    },
    maxFailures: given('maxFailures'),
    executor: { millicores: given('coreRequest') ?? slots * 1000, memoryBytes: given('memory') ?? 2 ** 30 },
    driver: { millicores: given('driverCoreRequest') ?? 250, memoryBytes: given('driverMemory') ?? 2 ** 30 },
  };
}
