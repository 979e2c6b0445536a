/** Where Ringside answers, and Spark's record says otherwise. The docs list the reasons for users. */
import { readdirSync } from 'node:fs';

import type { Judgement } from './judge.ts';

export interface Difference {
  suite: RegExp;
  applies: (judgement: Judgement) => boolean;
  reason: string;
}

const folder = new URL('differences/', import.meta.url);
const areas = await Promise.all(readdirSync(folder).map((file) => import(new URL(file, folder).pathname)));

export const knownDifferences: Difference[] = areas.flatMap((area) => area.differences);

/** The listed reason for which a statement's answer is wrong, if there is one. */
export function knownDifference(suite: string, judgement: Judgement): Difference | undefined {
  if (judgement.verdict !== 'wrong') return undefined;
  return knownDifferences.find((known) => known.suite.test(suite) && known.applies(judgement));
}
