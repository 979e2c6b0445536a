import { estimate } from '../cost/estimate.ts';
import { and, conjuncts, type Expr, idsOf, references } from '../expressions.ts';
import { joinKeys } from '../join-keys.ts';
import { filter, join, type Join, type Plan, select } from '../nodes.ts';
import { mapChildren } from '../traversal.ts';
import type { Rule } from './rule.ts';

/** Choosing takes time that grows with the cube of this. */
const MOST_TABLES = 40;

function flatten(plan: Plan, tables: Plan[], conditions: Expr[]): void {
  if (plan.kind === 'join' && plan.type === 'inner') {
    flatten(plan.left, tables, conditions);
    flatten(plan.right, tables, conditions);
    conditions.push(...conjuncts(plan.condition));
  } else {
    tables.push(plan);
  }
}

interface Condition {
  readonly test: Expr;
  readonly ids: ReadonlySet<number>;
}

interface Candidate {
  readonly parts: readonly Plan[];
  readonly used: readonly Condition[];
  readonly plan: Join;
  /** Joins on a key come first, then those with any condition, and cross products last. */
  readonly rank: number;
}

/** The smaller side goes on the right, from which the hash table is built. */
function candidate(a: Plan, b: Plan, conditions: readonly Condition[]): Candidate {
  const ids = idsOf([...a.output, ...b.output]);
  const used = conditions.filter((condition) => condition.ids.isSubsetOf(ids));
  const [left, right] = estimate(a).rows < estimate(b).rows ? [b, a] : [a, b];
  const plan = join('inner', left, right, and(used.map(({ test }) => test)));

  const keyed = joinKeys(plan).left.length > 0 || (used.length > 0 && estimate(right).rows === 1);
  return { parts: [a, b], used, plan, rank: keyed ? 0 : used.length > 0 ? 1 : 2 };
}

function isBetter(a: Candidate, b: Candidate): boolean {
  return a.rank === b.rank ? estimate(a.plan).rows < estimate(b.plan).rows : a.rank < b.rank;
}

/** Again and again, joins the two parts whose result looks smallest. */
function greedily(tables: readonly Plan[], tests: readonly Expr[]): Plan {
  let conditions = tests.map((test): Condition => ({ test, ids: idsOf(references(test)) }));
  let parts = tables;
  let candidates = parts.flatMap((a, index) => parts.slice(index + 1).map((b) => candidate(a, b, conditions)));

  for (;;) {
    const best = candidates.reduce((chosen, next) => (isBetter(next, chosen) ? next : chosen));
    conditions = conditions.filter((condition) => !best.used.includes(condition));
    const others = parts.filter((part) => !best.parts.includes(part));
    if (others.length === 0)
      return filter(
        best.plan,
        conditions.map(({ test }) => test),
      );

    const stale = (pair: Candidate) => pair.parts.some((part) => best.parts.includes(part));
    candidates = [
      ...candidates.filter((pair) => !stale(pair)),
      ...others.map((other) => candidate(best.plan, other, conditions)),
    ];
    parts = [...others, best.plan];
  }
}

function reorder(plan: Plan): Plan {
  const [tables, conditions]: [Plan[], Expr[]] = [[], []];
  flatten(plan, tables, conditions);
  if (tables.length < 2 || tables.length > MOST_TABLES) return mapChildren(plan, reorder);
  return select(greedily(tables.map(reorder), conditions), plan.output);
}

/** Orders inner joins by the sizes that their results are guessed to have. */
export const reorderJoins: Rule = { name: 'reorder-joins', apply: reorder };
