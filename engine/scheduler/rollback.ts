/** Rows from two runs of a stage that is not repeatable must never meet: some would be lost, and others doubled. */
import type { Failure } from '../protocol/failure.ts';
import type { StageState } from './stage-state.ts';

/** Whether it is about to make lost output again, which may then have other rows. */
export function isAboutToDiffer(stage: StageState): boolean {
  return !stage.spec.repeatable && stage.wasReadable && !stage.isComplete;
}

/** The stages that have begun to work on what came of its output. A result that is complete is all of one run, and stands. */
export function taintedBy(origin: StageState): StageState[] {
  const reached = new Set(origin.heirs);
  for (const stage of reached) for (const heir of stage.heirs) reached.add(heir);
  return [...reached].filter((stage) => stage.hasBegun && (stage.spec.writesShuffle || !stage.isComplete));
}

export function beyondRollback(origin: StageState): Failure {
  const detail =
    `Output of stage ${origin.spec.id} was lost, and computing it again may give other rows: it has a LIMIT, or depends on ` +
    'chance or on the order of its rows. What came of its first run has been used, and cannot be taken back. Run the query ' +
    'again, or checkpoint that data first.';
  return { condition: 'INDETERMINATE_STAGE_LOST', detail, transient: true };
}
