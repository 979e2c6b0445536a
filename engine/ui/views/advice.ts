import { advise, type Finding } from '../../advisor/advise.ts';
import type { ApplicationState } from '../../events/state.ts';
import type { Subject } from './subject.ts';

/** Every page shows how many there are, and the rules read every task. */
const latest = new WeakMap<ApplicationState, { revision: number; findings: readonly Finding[] }>();

export function findingsOf({ state }: Subject): readonly Finding[] {
  const known = latest.get(state);
  if (known?.revision === state.revision) return known.findings;

  const findings = advise(state);
  latest.set(state, { revision: state.revision, findings });
  return findings;
}

export function findingsAbout(subject: Subject, stages: readonly number[]): Finding[] {
  const ids = new Set(stages);
  return findingsOf(subject).filter((finding) => finding.stages.some((id) => ids.has(id)));
}

export function adviceView(subject: Subject) {
  return { findings: findingsOf(subject) };
}
