/** The advisor's findings, as a driver tells them to the operator for a Job's status. */
import { z } from 'zod';

export const MOST_FINDINGS = 3;
export const LONGEST_SENTENCE = 400;

export const briefFinding = z.object({
  rule: z.string().max(40).describe('The rule of the advisor, such as `skew`.'),
  problem: z.string().max(LONGEST_SENTENCE).describe('What cost time.'),
  advice: z.string().max(LONGEST_SENTENCE).describe('The change to make.'),
});

export type BriefFinding = z.infer<typeof briefFinding>;

/** Advice that is not as it should be is no reason to disbelieve the rest of what a driver says. */
export const reportedFindings = z.array(briefFinding).max(MOST_FINDINGS).optional().catch(undefined);
