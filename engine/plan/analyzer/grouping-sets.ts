/** ROLLUP, CUBE and GROUPING SETS: each row is repeated for each set, with NULL for the keys that the set leaves out. */
import { errorTable, present } from '../../errors/error.ts';
import { bindCall } from '../../functions/registry.ts';
import type { GroupingItem, GroupingSet } from '../../sql/syntax.ts';
import { type AggregateCall, assign, type Attribute, type Expr, literal, newAttribute } from '../expressions.ts';
import { fingerprint } from '../fingerprint.ts';
import { extend, generate, type Plan } from '../nodes.ts';
import { BIGINT, type DataType, TINYINT } from '../types.ts';

const MOST_KEYS = 64;
const MOST_SETS = 4096;

const groupingError = errorTable({
  GROUPING_SIZE_LIMIT_EXCEEDED: () =>
    `Grouping sets can have at most ${MOST_KEYS} keys, and there can be at most ${MOST_SETS} sets.`,
  _LEGACY_ERROR_TEMP_0051: () => 'ROLLUP and CUBE cannot hold an empty set.',
  GROUPING_COLUMN_MISMATCH: () => 'The argument of grouping must be one of the keys of GROUP BY.',
  GROUPING_ID_COLUMN_MISMATCH: () => 'The arguments of grouping_id must be all the keys of GROUP BY, in their order.',
  UNSUPPORTED_GROUPING_EXPRESSION: () => 'grouping and grouping_id need GROUPING SETS, CUBE or ROLLUP.',
});

function product(lists: readonly (readonly GroupingSet[])[]): GroupingSet[] {
  if (lists.reduce((count, { length }) => count * length, 1) > MOST_SETS)
    throw groupingError('GROUPING_SIZE_LIMIT_EXCEEDED', {});
  return lists.reduce<GroupingSet[]>(
    (sets, list) => sets.flatMap((set) => list.map((more) => [...set, ...more])),
    [[]],
  );
}

function setsOfItem(item: GroupingItem | { kind: 'set'; set: GroupingSet }): GroupingSet[] {
  if ('sets' in item && item.sets.some(({ length }) => length === 0))
    throw groupingError('_LEGACY_ERROR_TEMP_0051', {});
  switch (item.kind) {
    case 'key':
      return [[item.expression]];
    case 'set':
      return [item.set];
    case 'sets':
      return item.items.flatMap(setsOfItem);
    case 'rollup':
      return [...item.sets.map((_set, dropped) => item.sets.slice(0, item.sets.length - dropped).flat()), []];
    case 'cube':
      return product(item.sets.map((set) => [set, []]));
  }
}

export function setsOf(items: readonly GroupingItem[]): GroupingSet[] {
  return product(items.map(setsOfItem));
}

/** What a query groups by. */
export interface Grouping {
  readonly keys: readonly Expr[];
  /** For each grouping set, whether it has each key. Absent for a plain GROUP BY. */
  readonly sets?: readonly (readonly boolean[])[] | undefined;
}

export interface Expanded {
  readonly plan: Plan;
  /** What to group by: the keys in their order, and perhaps more. */
  readonly keys: readonly Expr[];
  /** The value of `grouping` or `grouping_id`, over the groups. */
  mark(call: AggregateCall): Expr;
}

export function isGroupingMark(expr: Expr): expr is AggregateCall & { name: 'grouping' | 'grouping_id' } {
  return expr.kind === 'aggregate' && (expr.name === 'grouping' || expr.name === 'grouping_id');
}

/** The value that a list has for the set with this number. */
function bySet(set: Attribute, values: readonly (number | bigint)[], type: DataType): Expr {
  return bindCall('$pick', [literal(values, { kind: 'array', element: type }), set]);
}

export function expand(plan: Plan, { keys, sets }: Grouping): Expanded {
  if (keys.length > MOST_KEYS && sets) throw groupingError('GROUPING_SIZE_LIMIT_EXCEEDED', {});

  const set = newAttribute({ name: 'set', type: BIGINT, nullable: false });
  const prints = keys.map(fingerprint);
  const single = sets?.length === 1 && keys.length === 0;

  const mark = ({ name, args }: AggregateCall): Expr => {
    if (!sets) throw groupingError('UNSUPPORTED_GROUPING_EXPRESSION', {});
    const given = args.map(fingerprint);
    if (name === 'grouping') {
      const index = prints.indexOf(present(given[0], 'argument'));
      if (index < 0) throw groupingError('GROUPING_COLUMN_MISMATCH', {});
      return bySet(
        set,
        sets.map((has) => (has[index] ? 0 : 1)),
        TINYINT,
      );
    }
    if (given.length > 0 && given.join() !== prints.join()) throw groupingError('GROUPING_ID_COLUMN_MISMATCH', {});
    const ids = sets.map((has) =>
      BigInt.asIntN(
        64,
        has.reduce((id, bit) => id * 2n + (bit ? 0n : 1n), 0n),
      ),
    );
    return single ? literal(0n, BIGINT) : bySet(set, ids, BIGINT);
  };
  if (!sets || single) return { plan, keys, mark };

  const whole = keys.map((key) => assign('key', key));
  const masked = whole.map(({ attribute }, index) => {
    const having = sets.flatMap((has, at) => (has[index] ? [literal(BigInt(at), BIGINT)] : []));
    if (having.length === 0) return literal(null, attribute.type);
    return having.length === sets.length ? attribute : bindCall('$case', [bindCall('in', [set, ...having]), attribute]);
  });
  const numbers = bindCall('$indexes', [literal(BigInt(sets.length), BIGINT)]);
  return { plan: generate(extend(plan, whole), numbers, set), keys: [...masked, set], mark };
}
