import { outputRows } from '../../events/counts.ts';
import type { ApplicationState } from '../../events/state.ts';
import { byteSize } from '../../values/byte-size.ts';
import { many, MIB, percent } from '../figures.ts';
import { type Remedy, resizing, type Rule, setting } from '../finding.ts';
import { eachStage, has, settingsWith, tablesOf, titleOf } from '../stages.ts';

const LEAST_ROWS = 10_000;
const LEAST_TOMBSTONES = 10_000;
const REMOTE = { leastBytes: 8 * MIB, leastShare: 0.3 };
const PATIENT_WAIT_MS = 10_000;

export const filterNotPushed: Rule = {
  name: 'filter-not-pushed',
  find: eachStage((stage) => {
    const { counts } = stage;
    // A filter that keeps most rows would save little. How many it kept shows only if nothing else changed their number.
    const keptMost = !has(stage, /^(Aggregate|Join|Generate)/) && 2 * outputRows(counts) > counts.cassandraRowsRead;
    if (keptMost && stage.engine === 'sql') return undefined;

    for (const { scan, input } of stage.operators) {
      const [first] = scan?.unpushed ?? [];
      const rows = input === undefined ? counts.cassandraRowsRead : (stage.inputs.get(input)?.rows ?? 0);
      if (!scan || !first || rows < LEAST_ROWS) continue;
      const problem = `${titleOf(stage)} read ${many(rows, 'row')} of ${scan.table} to test ${first.filter} itself: ${first.reason}.`;
      return { problem, advice: first.change };
    }
    return undefined;
  }),
};

function closerReads(state: ApplicationState, nodes: number): Remedy {
  const KEY = 'spark.locality.wait';
  const waitMs = settingsWith(state, undefined, KEY).get(KEY);
  const longer = { [KEY]: `${Math.ceil(Math.max(PATIENT_WAIT_MS, 4 * waitMs) / 1000)}s` };

  if (state.application.maxExecutors < nodes) {
    const { advice, conf } = resizing(state.application, { max: nodes });
    const waiting = waitMs < PATIENT_WAIT_MS ? setting(longer) : undefined;
    return { advice: [advice, waiting?.advice].join(' ').trim(), conf: { ...conf, ...waiting?.conf } };
  }

  const served = new Set([...state.executors.values()].map(({ node }) => node));
  const bare = [...state.replicas.values()].flatMap(({ node }) => (node && !served.has(node) ? [node] : []));
  if (bare.length === 0) return setting(longer, ", so that tasks wait for a slot on a replica's node");
  const names = [...new Set(bare)].slice(0, 3).join(', ');
  return setting(longer, `, and see that executors can be scheduled on ${names}, where none ran`);
}

/** Only the operator says where replicas are, and elsewhere every read is remote. */
export const remoteReads: Rule = {
  name: 'remote-reads',
  find(state) {
    const { localBytes, remoteBytes } = state.totals.counts;
    const nodes = new Set([...state.replicas.values()].flatMap(({ node }) => node ?? []));
    const all = localBytes + remoteBytes;
    if (nodes.size === 0 || remoteBytes < Math.max(REMOTE.leastBytes, REMOTE.leastShare * all)) return [];

    const stages = [...state.stages.values()].filter(({ counts }) => counts.remoteBytes > 0);
    stages.sort((a, b) => b.counts.remoteBytes - a.counts.remoteBytes);
    const found = {
      problem: `${percent(remoteBytes, all)} of what was read from Cassandra, ${byteSize(remoteBytes)}, came from other nodes.`,
      ...closerReads(state, nodes.size),
      stages: stages.map(({ id }) => id),
      taskMs: stages.reduce((total, { counts }) => total + counts.taskMs, 0),
    };
    return [found];
  },
};

export const tombstones: Rule = {
  name: 'tombstones',
  find: eachStage((stage) => {
    const { tombstonesRead, nullsWritten, cassandraRowsRead } = stage.counts;
    if (nullsWritten >= LEAST_TOMBSTONES) {
      return {
        problem: `${titleOf(stage)} wrote ${many(nullsWritten, 'null')} to Cassandra, each of them a tombstone.`,
        ...setting({ 'spark.cassandra.output.ignoreNulls': 'true' }, ', unless they are meant to delete values'),
      };
    }

    if (tombstonesRead < Math.max(LEAST_TOMBSTONES, cassandraRowsRead / 10)) return undefined;
    const tables = tablesOf(stage, 'cassandra').join(' and ') || 'its table';
    return {
      problem: `${titleOf(stage)} had Cassandra pass over ${many(tombstonesRead, 'tombstone')} for ${many(cassandraRowsRead, 'row')}.`,
      advice: `Repair ${tables}, lower its gc_grace_seconds to the time between repairs, and run nodetool garbagecollect on it.`,
    };
  }),
};
