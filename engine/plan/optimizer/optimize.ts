import type { Settings } from '../../config/settings.ts';
import { withCellProperties } from '../cell-properties.ts';
import { withStatistics } from '../cost/statistics.ts';
import { withFileNames } from '../input-file.ts';
import type { Plan } from '../nodes.ts';
import { nodesOf } from '../traversal.ts';
import { cannotSpill } from '../stages/portions.ts';
import { collapseProjections } from './collapse-projections.ts';
import { dropEmptyBranches } from './drop-empty-branches.ts';
import { dropUnseenSorts } from './drop-unseen-sorts.ts';
import { type Evaluate, FOLD_CONSTANTS, foldConstants } from './fold-constants.ts';
import { inferFilters } from './infer-filters.ts';
import { narrowOuterJoins } from './narrow-outer-joins.ts';
import { propagateNulls } from './propagate-nulls.ts';
import { pruneColumns } from './prune-columns.ts';
import { pushFilters } from './push-filters.ts';
import { pushLimits } from './push-limits.ts';
import { pushSemiJoins } from './push-semi-joins.ts';
import { reorderJoins } from './reorder-joins.ts';
import type { Rule } from './rule.ts';
import { simplifyBooleans } from './simplify-booleans.ts';

/** In the order in which they run. None is needed for the right answer, so any may be switched off. */
const sequence: readonly Rule[] = [
  dropUnseenSorts,
  propagateNulls,
  simplifyBooleans,
  pushFilters,
  narrowOuterJoins,
  pushFilters,
  inferFilters,
  pushFilters,
  dropEmptyBranches,
  reorderJoins,
  pushSemiJoins,
  pruneColumns,
  collapseProjections,
  pushLimits,
];

/** `evaluate` computes constants. With `costed`, scans get their statistics even if nothing in the plan needs them. */
export async function optimize(analyzed: Plan, settings: Settings, evaluate: Evaluate, costed = false): Promise<Plan> {
  const given = withFileNames(withCellProperties(analyzed));
  const excluded = new Set<string>(settings.get('spark.sql.optimizer.excludedRules'));
  const nodes = nodesOf(given);
  const hasScans = nodes.some(({ kind }) => kind === 'scan');

  const folded = hasScans && !excluded.has(FOLD_CONSTANTS) ? await foldConstants(given, evaluate) : given;
  const sized =
    costed || nodes.some((node) => node.kind === 'join' || cannotSpill(node))
      ? await withStatistics(folded, settings)
      : folded;
  return sequence.reduce((plan, rule) => (excluded.has(rule.name) ? plan : rule.apply(plan)), sized);
}
