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

export function isKnownDifference(suite: string, judgement: Judgement): boolean {
  return (
    judgement.verdict === 'wrong' &&
    knownDifferences.some((known) => known.suite.test(suite) && known.applies(judgement))
  );
}
