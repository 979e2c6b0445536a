/** The most frequent values, by the summary of Misra and Gries. Its bytes are Ringside's own, and Spark's are refused. */
import { z } from 'zod';

import { present, RingsideError } from '../../../errors/error.ts';
import { type Expr, intLiteral, literal } from '../../../plan/expressions.ts';
import {
  arrayOf,
  BIGINT,
  BINARY,
  type DataType,
  INT,
  isDatetime,
  isNumeric,
  sqlTypeName,
  STRING,
} from '../../../plan/types.ts';
import type { Value } from '../../../values/value.ts';
import type { CallSite, FunctionTable } from '../../definition.ts';
import { expectLiteral } from '../../numbers/arguments.ts';
import { expectType, quotedType, wrongType } from '../../signatures.ts';
import { aggregateMacro, labelWithDefaults, structType } from '../building.ts';
import { folding, hosted, mergedBy, mergedByItself } from '../folding.ts';
import { reader } from './bytes.ts';

/** Each item is in its text form. `dropped` is the most by which a count can be too low. */
const summarySchema = z.object({ dropped: z.int(), counts: z.array(z.tuple([z.string().nullable(), z.int()])) });

type Summary = z.infer<typeof summarySchema>;
type State = [sketch: Uint8Array, tracked: number, item: null, itemType: string];

const MAGIC = 'Ringside top-k 1\n';
const [DEFAULT_K, DEFAULT_TRACKED, MOST_TRACKED] = [5, 10_000, 1_000_000];
/** In place of a number of items to track: the one that all the sketches have. */
const AS_GIVEN = -1;

const readSummary = reader('APPROX_TOP_K_INVALID_SKETCH', "Ringside's approx_top_k_accumulate", (bytes) => {
  const text = bytes.toString();
  try {
    return text.startsWith(MAGIC) ? summarySchema.parse(JSON.parse(text.slice(MAGIC.length))) : undefined;
  } catch {
    return undefined;
  }
});

function stateOf(parts: readonly Summary[], tracked: number, type: DataType): State {
  const totals = new Map<string | null, number>();
  for (const { counts } of parts) for (const [item, count] of counts) totals.set(item, (totals.get(item) ?? 0) + count);

  const sorted = [...totals].sort(([a, first], [b, second]) => second - first || (String(a) < String(b) ? -1 : 1));
  const cut = sorted[tracked]?.[1] ?? 0;
  const counts = sorted.slice(0, tracked).map(([item, count]) => [item, count - cut]);
  const dropped = parts.reduce((total, part) => total + part.dropped, cut);
  return [Buffer.from(MAGIC + JSON.stringify({ dropped, counts })), tracked, null, `item ${sqlTypeName(type)}`];
}

function itemOf(text: string, { kind }: DataType): Value {
  if (kind === 'string' || kind === 'boolean') return kind === 'string' ? text : text === 'true';
  return kind === 'bigint' || kind === 'decimal' || kind.startsWith('timestamp') ? BigInt(text) : Number(text);
}

function stateType(item: DataType): DataType {
  return structType({ sketch: BINARY, maxItemsTracked: INT, itemDataType: item, itemDataTypeDDL: STRING });
}

function itemType(state: DataType): DataType | undefined {
  const [sketch, tracked, item, name] = state.kind === 'struct' ? state.fields.map(({ type }) => type) : [];
  return sketch?.kind === 'binary' && tracked?.kind === 'int' && name?.kind === 'string' ? item : undefined;
}

function expectState(state: Expr, site: CallSite): DataType {
  const type = itemType(state.type);
  if (!type) throw wrongType(state, 'what approx_top_k_accumulate gives', site);
  return type;
}

function expectCount(given: Expr, what: string, site: CallSite, alsoValid?: number): Expr {
  const count = expectLiteral(expectType(given, INT, site), what, site);
  const value = Number(count.value);
  if (count.value === null) throw site.error('APPROX_TOP_K_NULL_ARG', `${what} must not be NULL`);
  if (value <= 0 && value !== alsoValid) throw site.error('APPROX_TOP_K_NON_POSITIVE_ARG', `${what} must be positive`);
  if (value <= MOST_TRACKED) return count;
  throw site.error('APPROX_TOP_K_MAX_ITEMS_TRACKED_EXCEEDS_LIMIT', `${what} must be at most ${MOST_TRACKED}`);
}

function combined(states: readonly State[], given: number, type: DataType): State {
  const sizes = [...new Set(states.map(([, tracked]) => tracked))];
  if (given === AS_GIVEN && sizes.length > 1) {
    const problem = `Sketches track ${sizes.join(' and ')} items. Say how many their combination is to track.`;
    throw new RingsideError('APPROX_TOP_K_SKETCH_SIZE_NOT_MATCH', problem);
  }
  const parts = states.map(([sketch]) => readSummary(sketch));
  return stateOf(parts, given === AS_GIVEN ? (sizes[0] ?? DEFAULT_TRACKED) : given, type);
}

export const topK: FunctionTable = {
  approx_top_k: aggregateMacro(
    [1, 3],
    (args, site) => {
      const state = site.call('approx_top_k_accumulate', args[0], ...args.slice(2));
      return site.call('approx_top_k_estimate', state, ...args.slice(1, 2));
    },
    labelWithDefaults(3, DEFAULT_K, DEFAULT_TRACKED),
  ),
  approx_top_k_accumulate: folding({
    arity: [1, 2],
    gathers: 'all',
    label: labelWithDefaults(2, DEFAULT_TRACKED),
    bind(args, site) {
      const { type } = args[0];
      if (!isNumeric(type) && !isDatetime(type) && type.kind !== 'string' && type.kind !== 'boolean') {
        throw site.mismatch('TYPE_CHECK_FAILURE_WITH_HINT', `it cannot count values of ${quotedType(type)}`);
      }
      const tracked = expectCount(args.at(1) ?? intLiteral(DEFAULT_TRACKED), 'maxItemsTracked', site);
      return { args: [args[0], tracked], type: stateType(type), nullable: false };
    },
    run: (call) => (items: (string | number | bigint | boolean | null)[], tracked: number) => {
      const counts = items.map((item): Summary['counts'][number] => [item === null ? null : String(item), 1]);
      return stateOf([{ dropped: 0, counts }], tracked, present(itemType(call.type), 'item'));
    },
    merge: mergedBy('approx_top_k_combine'),
  }),
  approx_top_k_combine: folding({
    arity: [1, 2],
    label: labelWithDefaults(2, AS_GIVEN),
    bind: (args, site) => ({
      args: [args[0], expectCount(args.at(1) ?? literal(AS_GIVEN, INT), 'maxItemsTracked', site, AS_GIVEN)],
      type: stateType(expectState(args[0], site)),
      nullable: false,
    }),
    run: (call) => (states: State[], tracked: number) =>
      combined(states, tracked, present(itemType(call.type), 'item')),
    merge: mergedByItself,
  }),
  approx_top_k_estimate: hosted({
    arity: [1, 2],
    label: labelWithDefaults(2, DEFAULT_K),
    bind: (args, site) => ({
      args: [args[0], expectCount(args.at(1) ?? intLiteral(DEFAULT_K), 'k', site)],
      type: arrayOf(structType({ item: expectState(args[0], site), count: BIGINT })),
    }),
    run:
      (call) =>
      ([sketch, tracked]: State, k: number) => {
        if (k > tracked) {
          throw new RingsideError(
            'APPROX_TOP_K_MAX_ITEMS_TRACKED_LESS_THAN_K',
            `k is ${k}, but only ${tracked} items are tracked.`,
          );
        }
        const type = present(itemType(present(call.args[0], 'state').type), 'item');
        const { dropped, counts } = readSummary(sketch);
        return counts
          .slice(0, k)
          .map(([item, count]) => [item === null ? null : itemOf(item, type), BigInt(count + dropped)]);
      },
  }),
};
