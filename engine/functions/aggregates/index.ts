import type { FunctionTable } from '../definition.ts';
import { choices } from './choices.ts';
import { collecting } from './collecting.ts';
import { counts } from './counts.ts';
import { moments } from './moments.ts';
import { percentiles } from './percentiles.ts';
import { quantiles } from './quantiles.ts';
import { sums } from './sums.ts';

export const aggregateFamilies: Record<string, FunctionTable> = {
  aggregates: { ...counts, ...sums, ...choices, ...collecting },
  statistics: { ...moments, ...percentiles, ...quantiles },
};
