import { listOf } from '../../errors/arguments.ts';
import { RingsideError } from '../../errors/error.ts';
import { joinRelations } from '../../plan/analyzer/join.ts';
import { copyOf } from '../../plan/analyzer/relation.ts';
import { Scope } from '../../plan/analyzer/scope.ts';
import type { JoinType } from '../../plan/nodes.ts';
import { definedIds } from '../../plan/renumber.ts';
import { balanced } from '../../sql/operators.ts';
import type { JoinCriteria } from '../../sql/syntax.ts';
import type { Column } from '../columns/column.ts';
import { columnSyntax } from '../columns/syntax.ts';
import { Frame } from './frame.ts';
import { Lineage, linkByPosition } from './lineage.ts';

const joinTypes = {
  inner: 'inner',
  cross: 'inner',
  left: 'left',
  left_outer: 'left',
  leftouter: 'left',
  right: 'right',
  right_outer: 'right',
  rightouter: 'right',
  full: 'full',
  outer: 'full',
  full_outer: 'full',
  fullouter: 'full',
  semi: 'semi',
  left_semi: 'semi',
  leftsemi: 'semi',
  anti: 'anti',
  left_anti: 'anti',
  leftanti: 'anti',
} as const satisfies Record<string, JoinType>;

export type JoinKind = keyof typeof joinTypes;

/** Conditions that must all hold, or the names of columns that both sides have and that must be equal. */
export type JoinOn = Column | string | readonly Column[] | readonly string[];

function joinTypeOf(written: string): JoinType {
  const type = Object.entries(joinTypes).find(([name]) => name === written.toLowerCase())?.[1];
  if (type) return type;
  throw new RingsideError(
    'UNSUPPORTED_JOIN_TYPE',
    `There is no join "${written}". Use ${Object.keys(joinTypes).join(', ')}.`,
  );
}

function criteriaOf(on: JoinOn | undefined): JoinCriteria | undefined {
  const given = listOf<Column | string>(on ?? []);
  if (given.length === 0) return undefined;
  if (given.every((item) => typeof item === 'string')) return { kind: 'using', columns: given };
  return { kind: 'on', condition: balanced('and', given.map(columnSyntax)) };
}

/** The ids that are on both sides now, or that were in an earlier join and are back. */
function contestedIds(left: Frame, right: Frame): Set<number> {
  const [first, second] = [definedIds(left.relation.plan), definedIds(right.relation.plan)];
  const retired = left.relation.scope.sharedIds.union(right.relation.scope.sharedIds);
  return first.intersection(second).union(retired.intersection(first.union(second)));
}

/** Neither side keeps a contested id, so a reference that lineage cannot lead to one side is refused, and never guessed. */
function sideWithout(ids: ReadonlySet<number>, { relation, lineage }: Frame) {
  const { plan, scope } = copyOf(relation, ids);
  return {
    relation: { plan, scope: new Scope(scope.bindings, scope.sharedIds.union(ids)) },
    link: linkByPosition(lineage, relation.plan.output, plan.output),
  };
}

export function joined(first: Frame, second: Frame, on: JoinOn | undefined, how: JoinKind): Frame {
  const type = joinTypeOf(how);
  const ids = contestedIds(first, second);
  const [left, right] = [sideWithout(ids, first), sideWithout(ids, second)];

  const both = new Lineage([left.link, right.link]);
  const relation = joinRelations(type, left.relation, right.relation, both.follow(criteriaOf(on)), first.environment);
  return new Frame(first.session, relation, type === 'semi' || type === 'anti' ? new Lineage([left.link]) : both);
}
