import type { ApplicationState } from '../events/state.ts';
import { type BriefFinding, LONGEST_SENTENCE, MOST_FINDINGS } from '../protocol/advice.ts';
import { advise } from './advise.ts';

function shortened(text: string): string {
  return (text.length > LONGEST_SENTENCE ? `${text.slice(0, LONGEST_SENTENCE - 1)}…` : text).toWellFormed();
}

/** The costliest findings, within the bounds of a Job's status. Nothing if there is none. */
export function briefAdvice(state: ApplicationState): BriefFinding[] | undefined {
  const findings = advise(state).slice(0, MOST_FINDINGS);
  if (findings.length === 0) return undefined;
  return findings.map(({ rule, problem, advice }) => ({
    rule,
    problem: shortened(problem),
    advice: shortened(advice),
  }));
}
