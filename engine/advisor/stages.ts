/** What the rules ask of stages. */
import { type SettingKey, Settings } from '../config/settings.ts';
import { inputBytes } from '../events/counts.ts';
import type { ApplicationState, Operator, StageState } from '../events/state.ts';
import { sum } from './figures.ts';
import type { Found, Remedy } from './finding.ts';

export function slotsOf({ application }: ApplicationState): number {
  return application.maxExecutors * application.executorCores;
}

export function bytesRead({ counts }: StageState): number {
  return inputBytes(counts) + counts.shuffleReadBytes;
}

export function titleOf({ id, name }: StageState): string {
  return `Stage ${id} (${name})`;
}

export function has({ operators }: StageState, name: RegExp): boolean {
  return operators.some((operator) => name.test(operator.name));
}

/** The RDD that reads a shuffle, such as `reduceByKey at totals.ts:12`. */
export function shufflingCall({ operators }: StageState): string | undefined {
  const reader = operators.find(({ dataset, fromStage }) => dataset !== undefined && fromStage !== undefined);
  return reader && textOf(reader);
}

export function textOf({ name, details }: Operator): string {
  return `${name} ${details}`.trim();
}

/** The tables of one source that a stage scans, or those of any. */
export function tablesOf({ operators }: StageState, source?: string): string[] {
  const scans = operators.flatMap(({ scan }) => (scan && (source ?? scan.source) === scan.source ? [scan.table] : []));
  return [...new Set(scans)];
}

/** One setting as it was when the stage ran. The others are left out, since a hidden value would not parse. */
export function settingsWith(state: ApplicationState, stage: StageState | undefined, key: SettingKey): Settings {
  const value = (state.jobs.get(stage?.job ?? -1) ?? state.application).settings[key];
  try {
    return value === undefined ? Settings.defaults : Settings.defaults.with({ [key]: value });
  } catch {
    return Settings.defaults;
  }
}

/** Asks of each stage that has finished. Stages with one name are runs of the same code, and the costliest speaks for all. */
export function eachStage(
  examine: (stage: StageState, state: ApplicationState) => (Remedy & { problem: string }) | undefined,
): (state: ApplicationState) => Found[] {
  return (state) => {
    const finished = [...state.stages.values()].filter(({ status }) => status === 'succeeded');
    const faulty = finished.flatMap((stage) => {
      const found = examine(stage, state);
      return found ? [{ stage, found }] : [];
    });
    faulty.sort((a, b) => b.stage.counts.taskMs - a.stage.counts.taskMs);

    return [...Map.groupBy(faulty, ({ stage }) => stage.name).values()].flatMap((alike) => {
      const stages = alike.map(({ stage }) => stage);
      const where = { stages: stages.map(({ id }) => id), taskMs: sum(stages.map(({ counts }) => counts.taskMs)) };
      return alike.slice(0, 1).map(({ found }) => ({ ...found, ...where }));
    });
  };
}
