import { advise, type Finding } from '../../advisor/advise.ts';
import { untilChanged } from './remembered.ts';
import type { Subject } from './subject.ts';

/** Every page shows how many there are, and the rules read every task. */
const advised = untilChanged(({ state }) => advise(state));

export function findingsOf(subject: Subject): readonly Finding[] {
  return advised(subject, subject.state);
}

export function findingsAbout(subject: Subject, stages: readonly number[]): Finding[] {
  const ids = new Set(stages);
  return findingsOf(subject).filter((finding) => finding.stages.some((id) => ids.has(id)));
}

export function adviceView(subject: Subject) {
  return { findings: findingsOf(subject) };
}
