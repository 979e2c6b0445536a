import type { Application, ApplicationState } from '../events/state.ts';

/** The change to make. */
export interface Remedy {
  readonly advice: string;
  /** The settings that the advice names, with the values to give them. */
  readonly conf?: Readonly<Record<string, string>>;
}

/** Something that cost time, and what to do about it. */
export interface Finding extends Remedy {
  /** The name of the rule, which docs/tuning.md explains. */
  readonly rule: string;
  /** What happened, with its figures. */
  readonly problem: string;
  /** Where it happened: the worst stage first. */
  readonly stages: readonly number[];
  /** The time of the tasks that it touched, by which findings are ordered. */
  readonly taskMs: number;
}

export type Found = Omit<Finding, 'rule'>;

export interface Rule {
  readonly name: string;
  readonly find: (state: ApplicationState) => Found[];
}

/** `otherwise` continues the sentence. */
export function setting(conf: Record<string, string | number>, otherwise = ''): Remedy {
  const entries = Object.entries(conf).map(([key, value]) => [key, String(value)] as const);
  const advice = `Set ${entries.map((entry) => entry.join('=')).join(' and ')}${otherwise}.`;
  return { advice, conf: Object.fromEntries(entries) };
}

/** A Job has fields for its executors, and a local cluster has its master. */
export function resizing(application: Application, change: { max: number } | { mebibytes: number }): Remedy {
  const { master, maxExecutors, executorCores, executorMemoryBytes } = application;
  if (master === 'kubernetes') {
    const field = 'max' in change ? `max to ${change.max}` : `memory to ${change.mebibytes}Mi`;
    return { advice: `Set spec.executors.${field}.` };
  }

  const { max, mebibytes } = { max: maxExecutors, mebibytes: Math.round(executorMemoryBytes / 2 ** 20), ...change };
  const value = `local-cluster[${max},${executorCores},${mebibytes}]`;
  return { advice: `Run with --master '${value}'.`, conf: { 'spark.master': value } };
}
