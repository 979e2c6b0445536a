/**
 * Takes the calls of users' functions out of expressions, into nodes of their own below. As in PySpark, a function then runs
 * for every row, even in a branch of a CASE that the row does not take. Only the other tests of a filter come before it.
 */
import { present, unsupported } from '../errors/error.ts';
import {
  type Assignment,
  assign,
  type Attribute,
  type Call,
  callsUser,
  conjuncts,
  contains,
  and,
  type Expr,
} from '../plan/expressions.ts';
import { idsOf, keep, newAttribute, newId, partsOf, references, replace, usesOnly } from '../plan/expressions.ts';
import { fingerprint } from '../plan/fingerprint.ts';
import { filter, join, type Join, type Plan, project, select } from '../plan/nodes.ts';
import { split } from '../plan/optimizer/rule.ts';
import { childrenOf, expressionsOf, mapChildren, mapExpressions, nodesOf } from '../plan/traversal.ts';
import type { UserCall } from './evaluate.ts';
import { programOf } from './program.ts';

/** Those whose arguments call no other. */
function innermostCalls(node: Plan): Call[] {
  const calls = expressionsOf(node).flatMap((expr) => partsOf(expr, 'call'));
  return calls.filter(({ user, args }) => user && !args.some(callsUser));
}

/** A partial state may cover many rows only if it goes straight into an aggregate, which puts those in one group. */
function groupKeys(node: Plan, call: Call): Expr[] | undefined {
  if (node.kind !== 'aggregate' || call.user?.body.kind !== 'partial') return undefined;
  const users = node.aggregates.filter(({ expr }) =>
    contains(expr, (part) => part.kind === 'call' && part.user === call.user),
  );
  const keys = node.keys.map(({ expr }) => expr);
  const isDirect = users.every(
    ({ expr }) => !expr.filter && expr.args[0]?.kind === 'call' && expr.args[0].user === call.user,
  );
  return isDirect && !keys.some(callsUser) ? keys : undefined;
}

interface Extracted {
  readonly call: Call;
  readonly keys: readonly Expr[] | undefined;
  readonly result: Attribute;
}

function applied(child: Plan, kept: readonly Attribute[], extracted: readonly Extracted[]): Plan {
  const columns: Assignment[] = kept.map(keep);
  const placeOf = (expr: Expr) => {
    const place = columns.findIndex((column) => fingerprint(column.expr) === fingerprint(expr));
    return place >= 0 ? place : columns.push(assign('argument', expr)) - 1;
  };
  const calls = extracted.map(({ call, keys, result: { name, type } }): UserCall => ({
    body: present(call.user, 'function').body,
    args: call.args.map(placeOf),
    keys: keys?.map(placeOf),
    result: { name, type, nullable: true },
  }));

  const label = calls.map(({ result }) => result.name).join(', ');
  const types = columns.map(({ expr }) => expr.type);
  return {
    kind: 'apply',
    child: project(child, columns),
    output: [...kept, ...extracted.map(({ result }) => result)],
    ...{ label, functionId: newId(), program: programOf(['applyCalls', { calls, types, kept: kept.length }], label) },
  };
}

/** The node with these calls computed below it, each on the child that has its arguments. */
function withCallsBelow(node: Plan, calls: readonly Call[]): Plan {
  const extracted = new Map(
    calls.map((call) => {
      const result = newAttribute({ name: call.user?.name ?? '', type: call.type, nullable: true });
      return [fingerprint(call), { call, keys: groupKeys(node, call), result }];
    }),
  );
  const rewritten = mapExpressions(node, (expr) =>
    replace(expr, (part) => (part.kind === 'call' && part.user ? extracted.get(fingerprint(part))?.result : undefined)),
  );

  const needed = idsOf([...expressionsOf(rewritten).flatMap(references), ...node.output]);
  const waiting = new Set(extracted.values());
  return mapChildren(rewritten, (child) => {
    const own = [...waiting].filter((each) => usesOnly(each.call, idsOf(child.output)) && waiting.delete(each));
    const kept = child.output.filter(({ id }) => needed.has(id));
    return own.length > 0 ? applied(child, kept, own) : child;
  });
}

/** A function of both sides can be tested only once they are joined. */
function withTestsAbove(node: Join): Plan | undefined {
  const spansSides = (call: Call) => call.user && !childrenOf(node).some((side) => usesOnly(call, idsOf(side.output)));
  const [above, on] = split(conjuncts(node.condition), (test) => partsOf(test, 'call').some(spansSides));
  if (above.length === 0) return undefined;
  if (node.type !== 'inner')
    throw unsupported("A user's function of both sides in the condition of a join that is not inner");
  return filter(join('inner', node.left, node.right, and(on)), above);
}

function extract(node: Plan): Plan {
  const calls = innermostCalls(node);
  if (calls.length === 0) return node;
  const inLambda = expressionsOf(node).some((expr) => partsOf(expr, 'lambda').some(callsUser));
  if (inLambda || childrenOf(node).length === 0) throw unsupported("A user's function in a lambda or in VALUES");

  const lifted = node.kind === 'join' ? withTestsAbove(node) : undefined;
  if (lifted) return extract(mapChildren(lifted, extract));
  if (node.kind === 'filter') {
    const [calling, plain] = split(conjuncts(node.condition), callsUser);
    if (plain.length > 0) return extract(filter(filter(node.child, plain), calling));
  }
  return select(extract(withCallsBelow(node, calls)), node.output);
}

function throughout(plan: Plan): Plan {
  return extract(mapChildren(plan, throughout));
}

export function withFunctionsApplied(plan: Plan): Plan {
  return nodesOf(plan).some((node) => expressionsOf(node).some(callsUser)) ? throughout(plan) : plan;
}
