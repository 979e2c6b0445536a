import type { Plan } from '../nodes.ts';
import { collapseProjections } from './collapse-projections.ts';
import { dropUnseenSorts } from './drop-unseen-sorts.ts';
import { pruneColumns } from './prune-columns.ts';
import { pushFilters } from './push-filters.ts';
import { pushLimits } from './push-limits.ts';
import type { Rule } from './rule.ts';

/** In the order in which they run, each once. */
export const rules: readonly Rule[] = [dropUnseenSorts, pushFilters, pruneColumns, collapseProjections, pushLimits];

export function optimize(plan: Plan, enabled: readonly Rule[] = rules): Plan {
  return enabled.reduce((current, rule) => rule.apply(current), plan);
}
