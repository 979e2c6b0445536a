import { present } from '../../../errors/error.ts';
import { literal } from '../../../plan/expressions.ts';
import { BIGINT, type DataType, DOUBLE, INT, STRING } from '../../../plan/types.ts';
import type { Value } from '../../../values/value.ts';
import type { FunctionTable } from '../../definition.ts';
import { expectLiteral, expectOneOf } from '../../numbers/arguments.ts';
import { expectType } from '../../signatures.ts';
import { folding, hosted, mergedBy } from '../folding.ts';
import { codecs } from './bytes.ts';
import { aggregateOperations, aggregateSignature, DEFAULT_LG_SIZE, entriesOf, expectKey } from './set-operations.ts';
import { expectSketch, type Family, isLgSize, LG_SIZE_RANGE, operations, type Option } from './set-operations.ts';
import { renamed, signature } from './set-operations.ts';
import { fractionOf, type Mode, modes, readTheta, thetaEstimate, thetaOf, tupleReader, writeTheta } from './theta.ts';

const SIZE_PROBLEM = `lgNomEntries must be from ${LG_SIZE_RANGE.join(' to ')}`;

const theta: Family = {
  lgSize: {
    standard: DEFAULT_LG_SIZE,
    bind(given, site) {
      const size = site.constant(expectOneOf(given, [INT], site));
      if (size === undefined)
        throw site.error('THETA_LG_NOM_ENTRIES_MUST_BE_CONSTANT', 'lgNomEntries must be a constant');
      if (!isLgSize(size)) throw site.error('SKETCH_INVALID_LG_NOM_ENTRIES', SIZE_PROBLEM);
      return literal(size, INT);
    },
  },
  mode: [],
  read: readTheta,
  write: (sketch) => writeTheta(sketch),
};

const tupleSize: Option = {
  standard: DEFAULT_LG_SIZE,
  bind(given, site) {
    const size = expectLiteral(expectType(given, INT, site), 'lgNomEntries', site);
    if (!isLgSize(size.value)) throw site.mismatch('TYPE_CHECK_FAILURE_WITH_HINT', SIZE_PROBLEM);
    return size;
  },
};

const summaryMode: Option = {
  standard: 'sum',
  bind(given, site) {
    const { value } = expectLiteral(expectType(given, STRING, site), 'the mode', site);
    const mode = typeof value === 'string' ? value.toLowerCase() : '';
    if (Object.hasOwn(modes, mode)) return literal(mode, STRING);
    throw site.mismatch('TYPE_CHECK_FAILURE_WITH_HINT', `the mode must be one of ${Object.keys(modes).join(', ')}`);
  },
};

/** The types of summaries, and `total`, of their combination over all keys. */
const summaryKinds = {
  double: { type: DOUBLE, codec: codecs.double, total: DOUBLE },
  integer: { type: INT, codec: codecs.int, total: BIGINT },
};

/** The infinity that is neutral for min or max is the end of the range of whole numbers. */
function wholeWithin(value: number, bits: number): bigint {
  const limit = 2n ** BigInt(bits - 1);
  return value === Infinity ? limit - 1n : value === -Infinity ? -limit : BigInt(value);
}

function tupleFunctions(suffix: keyof typeof summaryKinds): FunctionTable {
  const { type, codec, total } = summaryKinds[suffix];
  const read = tupleReader(`tuple_sketch_agg_${suffix}`, codec);
  const family: Family = {
    lgSize: tupleSize,
    mode: [summaryMode],
    read,
    write: (sketch, mode) => writeTheta(sketch, { codec, mode }),
  };
  const readKeysAlone: Family['read'] = (bytes, mode) => {
    const [keys, { neutral }] = [readTheta(bytes), modes[mode]];
    const summary = type.kind === 'int' ? Number(wholeWithin(neutral, 32)) : neutral;
    return { ...keys, entries: new Map([...keys.entries.keys()].map((hash) => [hash, summary])) };
  };
  const reading = (returns: DataType, options: Option[], run: (bytes: Uint8Array, mode: Mode) => Value) =>
    hosted({ ...signature([expectSketch], options, returns), run: () => run });

  const functions: FunctionTable = {
    ...operations(family),
    ...renamed(operations(family, readKeysAlone), (operation) => `${operation}_theta`),
    ...aggregateOperations(family),
    sketch_agg: folding({
      ...aggregateSignature([expectKey, (arg, site) => expectType(arg, type, site)], [tupleSize, summaryMode]),
      gathers: 'pairs',
      run: (call) => (pairs: [Value, number][], size: number, mode: Mode) => {
        const entries = pairs.flatMap(([key, summary]) => entriesOf(key, present(call.args[0], 'key').type, summary));
        return family.write(thetaOf(entries, size, mode), mode);
      },
      merge: mergedBy(`tuple_union_agg_${suffix}`, (args) => args.slice(2)),
    }),
    sketch_estimate: reading(DOUBLE, [], (bytes) => thetaEstimate(read(bytes))),
    sketch_theta: reading(DOUBLE, [], (bytes) => fractionOf(read(bytes))),
    sketch_summary: reading(total, [summaryMode], (bytes, mode) => {
      const [summaries, { neutral, combine }] = [[...read(bytes).entries.values()], modes[mode]];
      const combined = mode === 'alwaysone' ? summaries.length : summaries.reduce((a, b) => combine(a, b), neutral);
      return total.kind === 'bigint' ? wholeWithin(combined, 64) : combined;
    }),
  };
  return renamed(functions, (operation) => `tuple_${operation}_${suffix}`);
}

export const thetaFunctions: FunctionTable = {
  ...renamed({ ...operations(theta), ...aggregateOperations(theta) }, (operation) => `theta_${operation}`),
  theta_sketch_agg: folding({
    ...aggregateSignature([expectKey], [theta.lgSize]),
    gathers: 'distinct',
    run: (call) => (keys: Value[], size: number) => {
      const entries = keys.flatMap((key) => entriesOf(key, present(call.args[0], 'key').type, 0));
      return writeTheta(thetaOf(entries, size, 'sum'));
    },
    merge: mergedBy('theta_union_agg'),
  }),
  theta_sketch_estimate: hosted({
    ...signature([expectSketch], [], BIGINT),
    run: () => (bytes: Uint8Array) => BigInt(Math.round(thetaEstimate(readTheta(bytes)))),
  }),
  ...tupleFunctions('double'),
  ...tupleFunctions('integer'),
};
