import type { ApplicationState } from '../events/state.ts';
import type { Finding, Rule } from './finding.ts';
import { unusedCache } from './rules/caching.ts';

export type { Finding };

export const rules: readonly Rule[] = [unusedCache];

/** What the rules find in an application so far, costliest first. It reads the state and changes nothing. */
export function advise(state: ApplicationState): Finding[] {
  const findings = rules.flatMap((rule) => rule.find(state).map((found) => ({ rule: rule.name, ...found })));
  return findings.sort((a, b) => b.taskMs - a.taskMs);
}

/** For a terminal. Empty if there is nothing to say. */
export function adviceText(findings: readonly Finding[]): string {
  const paragraphs = findings.map(({ rule, problem, advice }) => `Advice (${rule}): ${problem}\n  ${advice}\n`);
  // Names of tables and columns are the user's, and must not steer a terminal.
  return paragraphs.join('').replace(/[^\P{Cc}\n]/gu, ' ');
}
