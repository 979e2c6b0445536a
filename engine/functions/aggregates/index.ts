import type { FunctionTable } from '../definition.ts';
import { choices } from './choices.ts';
import { collecting } from './collecting.ts';
import { counts } from './counts.ts';
import { moments } from './moments.ts';
import { percentiles } from './percentiles.ts';
import { quantiles } from './quantiles.ts';
import { shapes } from './shapes.ts';
import { bitmaps } from './sketches/bitmaps.ts';
import { countMin } from './sketches/count-min.ts';
import { hllFunctions } from './sketches/hll-functions.ts';
import { kllFunctions } from './sketches/kll-functions.ts';
import { thetaFunctions } from './sketches/theta-functions.ts';
import { topK } from './sketches/top-k.ts';
import { sums } from './sums.ts';
import { vectorSums } from './vector-sums.ts';

export const aggregateFamilies: Record<string, FunctionTable> = {
  aggregates: { ...counts, ...sums, ...choices, ...collecting, ...vectorSums },
  statistics: { ...moments, ...percentiles, ...quantiles, ...shapes },
  sketches: { ...hllFunctions, ...thetaFunctions, ...kllFunctions, ...topK, ...countMin, ...bitmaps },
};
