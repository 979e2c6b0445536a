import { randomInt } from 'node:crypto';

import { checkOptions, checkRange, invalidArgument } from '../../errors/arguments.ts';
import { bindCall } from '../../functions/registry.ts';
import { sample } from '../../plan/analyzer/layout.ts';
import { filterResult, keepResultWhere } from '../../plan/analyzer/over-result.ts';
import { wrapped } from '../../plan/analyzer/relation.ts';
import { isOrderable } from '../../plan/coercion.ts';
import { and, assign, cast, type Expr, intLiteral, literal, newAttribute } from '../../plan/expressions.ts';
import { extend, generate } from '../../plan/nodes.ts';
import { BIGINT, DOUBLE, STRING } from '../../plan/types.ts';
import type { Column } from '../columns/column.ts';
import { syntax } from '../columns/syntax.ts';
import { Window } from '../columns/window.ts';
import { row_number } from '../functions/aggregates.ts';
import { lit } from '../functions/basics.ts';
import { columnFor, type Frame } from './frame.ts';

export interface SampleOptions {
  /** The chance of each row or, with replacement, how often it is expected. */
  readonly fraction: number;
  readonly withReplacement?: boolean | undefined;
  readonly seed?: number | undefined;
}

const MOST_EXPECTED_COPIES = 500;

function checkSeed(seed = randomInt(2 ** 47)): number {
  if (Number.isInteger(seed) && Math.abs(seed) < 2 ** 63) return seed;
  throw invalidArgument(`A seed must be a whole number, not ${seed}.`);
}

/** A number from 0 up to 1 for each row. */
function drawFor(seed: number | undefined): Expr {
  return bindCall('$unit_random', [literal(BigInt(checkSeed(seed)), BIGINT)]);
}

/** The chance of at most 0, 1, 2 ... events under Poisson's law, until what remains is too small to be drawn. */
function cumulativeChances(mean: number): number[] {
  let chance = Math.exp(-mean);
  const totals = [chance];
  for (let total = chance; totals.length <= mean || chance > Number.EPSILON; totals.push(total)) {
    chance *= mean / totals.length;
    total += chance;
  }
  return totals;
}

function withCopies(frame: Frame, mean: number, seed: number | undefined): Frame {
  const draw = assign('draw', drawFor(seed));
  const totals = cumulativeChances(mean);
  const branches = totals.flatMap((total, copies) => [
    bindCall('<', [draw.attribute, literal(total, DOUBLE)]),
    literal(BigInt(copies), BIGINT),
  ]);
  const copies = bindCall('$indexes', [bindCall('$case', [...branches, literal(BigInt(totals.length), BIGINT)])]);
  const copy = newAttribute({ name: 'copy', type: BIGINT, nullable: false });
  return frame.derive((relation) => wrapped(relation, (plan) => generate(extend(plan, [draw]), copies, copy)));
}

export function sampled(frame: Frame, options: SampleOptions): Frame {
  const { fraction, withReplacement, seed } = checkOptions(options, ['fraction', 'withReplacement', 'seed']);
  checkRange(fraction, [0, withReplacement ? MOST_EXPECTED_COPIES : 1], "A sample's fraction");
  if (withReplacement) return withCopies(frame, fraction, seed);
  return frame.derive((relation) => sample(relation, [0, fraction], checkSeed(seed)));
}

/** `chance` is a column that gives each row's own. */
export function sampledBy(frame: Frame, chance: Column, seed: number | undefined): Frame {
  const test = frame.lineage.follow(columnFor(drawFor(seed)).lt(chance)[syntax]);
  return frame.derive((relation, environment) => filterResult(relation, test, environment));
}

/**
 * A draw that follows from a row's values, and from which of its identical copies it is. Each part of a split is a query
 * of its own, and they must agree however their rows come to be laid out.
 */
function drawByContent(frame: Frame, seed: number): Expr {
  const keys = frame.columns.map((column) => (isOrderable(column.type) ? column : cast(column, STRING)));
  const window = Window.partitionBy(keys.map(columnFor)).orderBy(lit(0));
  const copy = frame.resolve(row_number().over(window)[syntax]);
  const content = bindCall('$hash_partition', [intLiteral(2 ** 31 - 1), intLiteral(0), ...keys]);
  return bindCall('$hashed_unit', [literal(BigInt(seed), BIGINT), content, cast(copy, BIGINT)]);
}

export function splitAtRandom(frame: Frame, weights: readonly number[], seed: number | undefined): Frame[] {
  let total = 0;
  const ends = weights.map((weight) => (total += checkRange(weight, [0, Number.MAX_SAFE_INTEGER], 'A weight')));
  if (total === 0) throw invalidArgument('The weights of randomSplit must add up to more than 0.');

  const draw = drawByContent(frame, checkSeed(seed));
  const compared = (sign: string, weight: number) => bindCall(sign, [draw, literal(weight / total, DOUBLE)]);
  return ends.map((end, index) => {
    const test = and([compared('>=', ends[index - 1] ?? 0), compared('<', end)]);
    return frame.derive((relation) => keepResultWhere(relation, test));
  });
}
