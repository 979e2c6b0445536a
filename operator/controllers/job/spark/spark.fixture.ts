import { jobWith } from '../job.fixture.ts';
import type { Decision, Observation } from '../model.ts';
import { controllerOf, only } from '../steps.fixture.ts';

export function firstDecision(spec: object, given: Partial<Observation> = {}): Decision {
  return controllerOf(jobWith({ runtime: 'spark', ...spec }))(given);
}

/** The driver's properties, whose only escapes are also JSON's. */
export function settingsIn(decision: Decision): Record<string, string | undefined> {
  const lines = only(decision, 'startDriver').files['spark.properties']!.trimEnd().split('\n');
  return Object.fromEntries(lines.map((line) => JSON.parse(`["${line.replace('=', '","')}"]`) as [string, string]));
}
