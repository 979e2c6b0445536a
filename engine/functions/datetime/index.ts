import type { FunctionTable } from '../definition.ts';
import { buckets } from './buckets.ts';
import { construction } from './construction.ts';
import { current } from './current.ts';
import { dates } from './dates.ts';
import { epochs } from './epochs.ts';
import { formatting } from './formatting.ts';
import { parsing } from './parsing.ts';
import { parts } from './parts.ts';
import { times } from './times.ts';
import { truncation } from './truncation.ts';
import { unitForms } from './units.ts';
import { zones } from './zones.ts';

export const datetimeFamilies: Record<string, FunctionTable> = {
  datetime: {
    ...current,
    ...parts,
    ...dates,
    ...unitForms,
    ...truncation,
    ...buckets,
    ...construction,
    ...epochs,
    ...zones,
    ...formatting,
    ...parsing,
    ...times,
  },
};
