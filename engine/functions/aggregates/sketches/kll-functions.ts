import { RingsideError } from '../../../errors/error.ts';
import { cast, type Expr, intLiteral } from '../../../plan/expressions.ts';
import {
  arrayOf,
  BIGINT,
  BINARY,
  type DataType,
  DOUBLE,
  FLOAT,
  INT,
  SMALLINT,
  STRING,
  TINYINT,
} from '../../../plan/types.ts';
import type { Value } from '../../../values/value.ts';
import type { CallSite, FunctionTable, ScalarFunction } from '../../definition.ts';
import { expectLiteral, expectOneOf, expectPresentConstant } from '../../numbers/arguments.ts';
import { expectType } from '../../signatures.ts';
import { folding, hosted, mergedBy, mergedByItself } from '../folding.ts';
import { type Ordered, Ranking } from '../ranks.ts';
import { type Codec, codecs, unionOfAll } from './bytes.ts';
import { K_RANGE, type Kll, kllOf, kllReader, kllUnion, rowsOf, weightedValues, writeKll } from './kll.ts';

const DEFAULT_K = 200;

/** The type that a sketch holds, and those that it takes. */
const kinds = {
  bigint: { type: BIGINT, takes: [BIGINT, INT, SMALLINT, TINYINT] },
  float: { type: FLOAT, takes: [FLOAT] },
  double: { type: DOUBLE, takes: [DOUBLE, FLOAT] },
};

function expectK(given: Expr, site: CallSite): Expr {
  const k = expectPresentConstant(expectOneOf(given, [INT], site), INT, 'k', site);
  if (Number(k.value) >= K_RANGE[0] && Number(k.value) <= K_RANGE[1]) return k;
  throw site.mismatch('TYPE_CHECK_FAILURE_WITH_HINT', `k must be from ${K_RANGE.join(' to ')}`);
}

function quantilesOf(sketch: Kll): (fraction: Ordered) => Value {
  const ranking = new Ranking(weightedValues(sketch));
  return (fraction) => {
    if (!(fraction >= 0 && fraction <= 1)) {
      throw new RingsideError(
        'KLL_SKETCH_INVALID_QUANTILE_RANGE',
        `A rank must be from 0 to 1, but it is ${fraction}.`,
      );
    }
    // The rounding keeps 0.07 of a hundred rows at the seventh.
    return fraction === 1
      ? ranking.discrete(1)
      : ranking.at(Math.ceil(Number((Number(fraction) * ranking.rows).toFixed(7))));
  };
}

function ranksOf(sketch: Kll): (value: Ordered) => Value {
  const values = weightedValues(sketch);
  return (value) => values.reduce((rows, [own, weight]) => rows + (own <= value ? weight : 0), 0) / rowsOf(sketch);
}

function described(sketch: Kll): string {
  const [least = 'none', greatest = 'none'] = sketch.ends;
  const facts = { k: sketch.k, n: rowsOf(sketch), levels: sketch.levels.length, retained: sketch.levels.flat().length };
  const lines = Object.entries({ ...facts, least, greatest }).map(([name, value]) => `  ${name}: ${value}`);
  return ['KLL sketch', ...lines].join('\n');
}

function functionsOf(suffix: keyof typeof kinds): FunctionTable {
  const [{ type, takes }, codec] = [kinds[suffix], codecs[suffix] as Codec<Ordered>];
  const read = kllReader(`kll_sketch_agg_${suffix}`, codec);
  const merged = (all: Uint8Array[], k?: number) => {
    const union = unionOfAll(all, read, (sketches) => kllUnion(k ?? sketches[0]?.k ?? DEFAULT_K, sketches));
    return writeKll(union, codec);
  };
  const ofSketches = (count: number, returns: DataType, run: (...sketches: Uint8Array[]) => Value) =>
    hosted({
      arity: [count, count],
      bind: (args, site) => ({ args: args.map((arg) => expectType(arg, BINARY, site)), type: returns }),
      run: () => run,
    });

  /** It answers a constant, or each of an array of them. */
  const query = (asked: DataType, answer: DataType, answering: typeof ranksOf): ScalarFunction =>
    hosted({
      arity: [2, 2],
      bind([sketch, question], site) {
        const shaped = (element: DataType) => (question.type.kind === 'array' ? arrayOf(element) : element);
        const constant = expectLiteral(expectType(question, shaped(asked), site), 'its second argument', site);
        return { args: [expectType(sketch, BINARY, site), constant], type: shaped(answer) };
      },
      run: () => (bytes: Uint8Array, question: Ordered | Ordered[]) => {
        const sketch = read(bytes);
        if (sketch.ends.length === 0)
          throw new RingsideError('KLL_INVALID_INPUT_SKETCH_BUFFER', 'The sketch is empty.');
        const answerTo = answering(sketch);
        return Array.isArray(question) ? question.map(answerTo) : answerTo(question);
      },
    });

  return {
    [`kll_sketch_agg_${suffix}`]: folding({
      arity: [1, 2],
      bind: (args, site) => ({
        args: [cast(expectOneOf(args[0], takes, site), type), expectK(args.at(1) ?? intLiteral(DEFAULT_K), site)],
        type: BINARY,
        nullable: false,
      }),
      run: () => (values: Ordered[], k: number) => writeKll(kllOf(k, values), codec),
      merge: mergedBy(`kll_merge_agg_${suffix}`),
    }),
    [`kll_merge_agg_${suffix}`]: folding({
      arity: [1, 2],
      bind: ([sketch, ...k], site) => ({
        args: [expectOneOf(sketch, [BINARY], site), ...k.map((given) => expectK(given, site))],
        type: BINARY,
        nullable: false,
      }),
      run: () => merged,
      merge: mergedByItself,
    }),
    [`kll_sketch_merge_${suffix}`]: ofSketches(2, BINARY, (...sketches) => merged(sketches)),
    [`kll_sketch_get_n_${suffix}`]: ofSketches(1, BIGINT, (bytes) => BigInt(rowsOf(read(bytes)))),
    [`kll_sketch_to_string_${suffix}`]: ofSketches(1, STRING, (bytes) => described(read(bytes))),
    [`kll_sketch_get_quantile_${suffix}`]: query(DOUBLE, type, quantilesOf),
    [`kll_sketch_get_rank_${suffix}`]: query(type, DOUBLE, ranksOf),
  };
}

export const kllFunctions: FunctionTable = {
  ...functionsOf('bigint'),
  ...functionsOf('float'),
  ...functionsOf('double'),
};
