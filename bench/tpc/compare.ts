/** The queries derived from TPC-H and TPC-DS, on Ringside and its peers in turn. */
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';

import { type Benchmark, tpcData } from '../../test/conformance/tpc/data.ts';
import { queryNames, queryText } from '../../test/conformance/tpc/queries.ts';
import { runWatched } from '../process-tree.ts';
import { scratchDir } from '../scratch.ts';
import { median, ratio, spread } from '../timing.ts';
import { type Engine, type EngineName, engines, type Work } from './engines.ts';

export interface Suite {
  readonly benchmark: Benchmark;
  readonly scale: number;
  /** With more than one, the first only warms up. */
  readonly passes: number;
  /** How many times each engine is started. */
  readonly rounds?: number;
  /** The first gives the answers that the others must give. */
  readonly engines: readonly EngineName[];
}

export interface TpcOptions {
  readonly only?: readonly string[];
  readonly each?: boolean;
}

type Rows = unknown[][];

interface Measured {
  readonly title: string;
  readonly peakBytes: number;
  readonly totals: number[];
  readonly queries: Map<string, { seconds: number; rows: Rows }>;
}

/** One process of an engine, and its timed runs of the queries, pass after pass. */
interface Turn {
  readonly peakBytes: number;
  readonly runs: { name: string; seconds: number; rows: Rows }[];
}

async function takeTurn({ command, environment }: Engine, work: Work): Promise<Turn> {
  const options = { cwd: scratchDir(), env: await environment?.(), input: JSON.stringify(work) };
  const { output, peakBytes } = await runWatched(command, options);
  const runs = output.match(/^\{"name".*/gm)!.map((line) => JSON.parse(line));
  return { peakBytes, runs: work.passes > 1 ? runs.slice(Object.keys(work.queries).length) : runs };
}

function measured({ title }: Engine, turns: readonly Turn[]): Measured {
  const runs = turns.flatMap((turn) => turn.runs);
  const byName = [...Map.groupBy(runs, ({ name }) => name)];
  const passes = [...Map.groupBy(runs, (_run, index) => Math.floor(index / byName.length)).values()];
  return {
    title,
    peakBytes: Math.max(...turns.map(({ peakBytes }) => peakBytes)),
    totals: passes.map((pass) => pass.reduce((sum, { seconds }) => sum + seconds, 0)),
    queries: new Map(
      byName.map(([name, each]) => [name, { seconds: median(each.map(({ seconds }) => seconds)), rows: each[0].rows }]),
    ),
  };
}

/** A machine's speed drifts within minutes, so engines that are close are told apart only if they take several turns. */
async function measureInTurn(chosen: readonly Engine[], work: Work, rounds: number): Promise<Measured[]> {
  const turns = chosen.map((): Turn[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, engine] of chosen.entries()) {
      if (round === 0 || !engine.isSlow) turns[index].push(await takeTurn(engine, work));
    }
  }
  return chosen.map((engine, index) => measured(engine, turns[index]));
}

/** DuckDB averages decimals as doubles, where Spark rounds them to six places. */
function sameCell(one: unknown, other: unknown): boolean {
  if (one === null || other === null || String(one) === String(other)) return String(one) === String(other);
  return Math.abs(Number(one) - Number(other)) <= 1e-6 + 1e-9 * Math.abs(Number(one));
}

/** Rows that tie may come in any order. */
function sameRows(ours: Rows, theirs: Rows): boolean {
  const unmatched = new Set(theirs);
  const take = (row: unknown[]) =>
    unmatched.delete(unmatched.values().find((other) => other.every((cell, at) => sameCell(cell, row[at])))!);
  return ours.length === theirs.length && ours.every(take);
}

function summary({ totals, peakBytes, queries }: Measured, reference: Measured) {
  const differing = [...queries].filter(([name, { rows }]) => !sameRows(rows, reference.queries.get(name)!.rows));
  return {
    time: spread(totals),
    'peak memory': `${(peakBytes / 1e9).toFixed(1)} GB`,
    disagrees: differing.map(([name]) => name).join(),
  };
}

function beside(ours: Measured, peer: Measured) {
  const speeds = [...ours.queries].map(([name, { seconds }]) => ({
    name,
    speed: peer.queries.get(name)!.seconds / seconds,
  }));
  const [worst] = speeds.sort((a, b) => a.speed - b.speed);
  return {
    speed: ratio(peer.totals, ours.totals),
    'worst query': `${worst.name}, ${worst.speed.toFixed(2)}x`,
    memory: `${(ours.peakBytes / peer.peakBytes).toFixed(2)}x`,
  };
}

export async function compareOnTpc(suite: Suite, { only, each }: TpcOptions): Promise<void> {
  const { benchmark, scale, passes } = suite;
  const folder = await tpcData(benchmark, scale);
  const files = readdirSync(folder).filter((file) => !file.startsWith('dbgen'));
  const work = {
    tables: Object.fromEntries(files.map((file) => [basename(file, '.parquet'), join(folder, file)])),
    queries: Object.fromEntries(queryNames(benchmark).map((name) => [name, queryText(benchmark, name)])),
    passes,
  };

  const chosen = suite.engines.filter((name) => only?.includes(name) ?? true).map((name) => engines[name]);
  const results = await measureInTurn(chosen, work, suite.rounds ?? 1);

  if (each) {
    const timesOf = (name: string) =>
      results.map(({ title, queries }) => [title, Number(queries.get(name)!.seconds.toFixed(3))]);
    console.table(
      Object.fromEntries(Object.keys(work.queries).map((name) => [name, Object.fromEntries(timesOf(name))])),
    );
  }
  const rows = results.map((result) => [result.title, summary(result, results[0])] as const);
  console.log(`${benchmark} at scale ${scale}, with answers compared to those of ${results[0].title}:`);
  console.table(Object.fromEntries(rows));

  const own = results.filter(({ title }) => title.startsWith('Ringside'));
  const peers = results.filter((result) => !own.includes(result));
  const pairs = own.flatMap((ours) => peers.map((peer) => [`${ours.title} / ${peer.title}`, beside(ours, peer)]));
  console.table(Object.fromEntries(pairs));
  if (rows.some(([, { disagrees }]) => disagrees)) process.exitCode = 1;
}
