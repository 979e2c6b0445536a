/** A query's stage, as the events show it. */
import { type Outline, operatorsOf, type Sketch } from '../events/outline.ts';
import type { NodeText } from '../plan/describe.ts';
import type { Plan } from '../plan/nodes.ts';
import { inputsIn, textIn } from '../plan/stages/explain.ts';
import { canBroadcast } from '../plan/stages/join-methods.ts';
import { type InputOrigin, plansOf, type Stage } from '../plan/stages/stage.ts';
import { nodesOf } from '../plan/traversal.ts';
import type { Datasets } from './datasets.ts';

const SINKS = { shuffle: 'shuffle', collect: 'driver', write: 'write' } as const;
const MOST_NAMES = 3;

/** The cached query or the RDD that an input reads. */
function datasetBehind({ tasks }: Stage, input: number, datasets: Datasets) {
  const read = tasks[0]?.find((each) => each.input === input);
  const id = read?.kind === 'split' ? read.split.partitionOf?.dataset : undefined;
  return id === undefined ? undefined : datasets.get(id);
}

function factsOf(node: Plan, origin: InputOrigin | undefined) {
  if (origin?.kind === 'shuffle') return { fromStage: origin.stage };
  if (origin?.kind === 'scan') return { scan: { source: origin.source, table: origin.table, ...origin.notes } };
  if (node.kind !== 'join' || node.method === undefined) return {};
  const broadcastable = (['left', 'right'] as const).flatMap((side, index) =>
    canBroadcast(node, side) ? [index] : [],
  );
  return { join: { method: node.method, broadcastable } };
}

/** A query must not fail for the sake of its description, as it would for an expression that is too deep for the stack. */
function textOf(stage: Stage, node: Plan): NodeText {
  try {
    return textIn(stage, node);
  } catch {
    return [node.kind, 'that cannot be shown'];
  }
}

/** Tasks measure the inputs of their own stage, and not those of a query that runs within it. */
export function querySketch(stage: Stage, datasets: Datasets, isOwn: boolean, node = stage.plan): Sketch {
  return {
    of: node,
    draw() {
      const [name, details] = textOf(stage, node);
      const input = node.kind === 'input' ? node.id : undefined;
      const origin = input === undefined ? undefined : stage.inputs.get(input);
      const behind = input === undefined ? undefined : datasetBehind(stage, input, datasets)?.sketch?.();
      const below = behind ? [behind] : inputsIn(stage, node).map((each) => querySketch(stage, datasets, isOwn, each));
      return { name, details, input: isOwn ? input : undefined, ...factsOf(node, origin), below };
    },
  };
}

function adaptationsOf(stage: Stage): string[] {
  const { tasks, partitions = tasks.length, inputs } = stage;
  const joins = plansOf(stage).flatMap((plan) => nodesOf(plan).filter((node) => node.kind === 'join'));
  const scans = [...inputs.values()].filter((origin) => origin.kind === 'scan');

  const sentences = [
    partitions > tasks.length && `${partitions} partitions were combined into ${tasks.length}, by their sizes.`,
    ...joins.map(({ method = '', runtimeFilter }) => {
      if (runtimeFilter) return "Rows were filtered early by the keys of a join's other side.";
      if (method.startsWith('broadcast')) return `A side of a join was measured, and the join is ${method}.`;
      return /splitting .*/.exec(method)?.[0].replace(/splitting (.*)/, 'A join split $1.') ?? false;
    }),
    ...scans.map(({ table, keys, pushed }) => {
      if (keys) return `The keys of a join were looked up in ${table}, in place of a scan.`;
      return pushed?.RuntimeFilters !== undefined && `The scan of ${table} was narrowed to the keys of a join.`;
    }),
  ];
  return [...new Set(sentences.filter((sentence) => sentence !== false))];
}

export function queryOutline(stage: Stage, datasets: Datasets): Outline {
  const operators = operatorsOf(querySketch(stage, datasets, true));
  const telling = operators.filter(({ name, fromStage }) => name !== 'Project' && fromStage === undefined);
  const names = [...new Set((telling.length > 0 ? telling : operators).map(({ name }) => name).reverse())];
  const shown = names.length > MOST_NAMES ? [...names.slice(0, MOST_NAMES - 1), '…', names.at(-1)] : names;
  const sink = SINKS[stage.sink.kind];
  return { name: shown.join(', '), engine: 'sql', sink, operators, adaptations: adaptationsOf(stage) };
}
