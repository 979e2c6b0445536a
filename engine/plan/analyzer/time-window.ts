/** `window(time, duration, ...)` gives a row for each window that holds the time, before the rows are grouped. */
import { unsupported } from '../../errors/error.ts';
import type { Expression, FunctionCall, Select } from '../../sql/syntax.ts';
import { fingerprint } from '../fingerprint.ts';
import { MAX_EXPRESSION_DEPTH, resolveExpression } from './expression.ts';
import { lateralView } from './generators.ts';
import type { Environment, Relation } from './relation.ts';
import { Scope } from './scope.ts';

type Clauses = Omit<Select, 'kind' | 'from'>;

const DEEPEST = 2 * MAX_EXPRESSION_DEPTH;
const QUALIFIER = '$time_window';

function isTimeWindow(node: object): node is FunctionCall {
  const { kind, name } = node as Partial<FunctionCall>;
  return kind === 'function' && name?.toLowerCase() === 'window';
}

/** Syntax is plain data. A subquery has windows of its own, what is resolved has none, and what is too deep is refused later. */
function replaceCalls(node: unknown, replacement: (call: FunctionCall) => Expression, depth = 0): unknown {
  if (typeof node !== 'object' || node === null || depth > DEEPEST) return node;
  if (Array.isArray(node)) return node.map((item) => replaceCalls(item, replacement, depth + 1));
  if (isTimeWindow(node)) return replacement(node);
  if ('kind' in node && (node.kind === 'subquery' || node.kind === 'resolved')) return node;
  return Object.fromEntries(
    Object.entries(node).map(([key, part]) => [key, replaceCalls(part, replacement, depth + 1)]),
  );
}

/** Adds the column `window` to the input, and puts it in the place of the calls. */
export function withTimeWindow(
  from: Relation,
  select: Clauses,
  environment: Environment,
): { from: Relation; select: Clauses } {
  const calls: FunctionCall[] = [];
  const { items, groupBy, having } = select;
  const rewritten = replaceCalls({ items, groupBy, having }, (call) => {
    calls.push(call);
    return { kind: 'name', parts: [QUALIFIER, 'window'], position: call.position };
  }) as Clauses;
  const [call] = calls;
  if (!call) return { from, select };

  const context = { environment, scopes: [from.scope] };
  const spelling = ({ args }: FunctionCall) =>
    args.map((arg) => fingerprint(resolveExpression(arg, context).expr)).join();
  if (new Set(calls.map(spelling)).size > 1) throw unsupported('More than one time window in a SELECT', call.position);

  const view = { call, outer: false, name: QUALIFIER, columns: [], position: call.position };
  const { plan, scope } = lateralView(from, view, environment);
  const bindings = scope.bindings.map((binding) =>
    binding.qualifier[0] === QUALIFIER ? { ...binding, hidden: true } : binding,
  );
  return { from: { plan, scope: new Scope(bindings, scope.sharedIds) }, select: { ...select, ...rewritten } };
}
