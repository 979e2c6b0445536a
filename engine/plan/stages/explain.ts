/** What EXPLAIN prints. */
import { estimate, estimatedBytes } from '../cost/estimate.ts';
import { columnsText, exprText, type NodeText, nodeText, treeLines } from '../describe.ts';
import type { Plan } from '../nodes.ts';
import { childrenOf } from '../traversal.ts';
import type { Guess, Shuffled, Stage, StageRunner } from './stage.ts';

export type ExplainMode = 'simple' | 'extended' | 'formatted' | 'cost' | 'codegen';

/** Runs nothing: it takes the planner's guesses for the real sizes, and notes each stage. */
export class DryRun implements StageRunner {
  readonly dry = true;
  readonly stages: Stage[] = [];

  shuffle(stage: Stage, { rows, bytes }: Guess): Promise<Shuffled> {
    const count = stage.sink.kind === 'shuffle' ? stage.sink.count : 1;
    const blockBytes = stage.tasks.map(() => new Array<number>(count).fill(bytes / count / stage.tasks.length));
    return Promise.resolve({ stage: this.stages.push(stage) - 1, rows, blockBytes });
  }

  sample(stage: Stage): Promise<Uint8Array[]> {
    this.stages.push(stage);
    return Promise.resolve([]);
  }
}

/** The nodes of the stage that a node reads. */
export function inputsIn({ inputs }: Stage, node: Plan): readonly Plan[] {
  const origin = node.kind === 'input' ? inputs.get(node.id) : undefined;
  return origin?.kind === 'applied' ? [origin.plan] : childrenOf(node);
}

export function textIn({ inputs }: Stage, node: Plan): NodeText {
  const origin = node.kind === 'input' ? inputs.get(node.id) : undefined;
  if (!origin) return nodeText(node);
  if (origin.kind === 'shuffle') {
    return [`${origin.broadcast ? 'Broadcast' : 'Read'} stage ${origin.stage}`, columnsText(node)];
  }
  if (origin.kind === 'applied') return [`Apply ${origin.label}`, columnsText(node)];
  const pushed = Object.entries(origin.pushed ?? {}).map(([what, text]) => `${what}: ${text}`);
  return [`${origin.keys ? 'Look up' : 'Scan'} ${origin.table}`, [columnsText(node), ...pushed].join(', ')];
}

function heading({ tasks, sink }: Stage, id: number): string {
  const shuffle =
    sink.kind === 'shuffle' && (sink.partition ? `shuffled by ${exprText(sink.partition)}` : 'kept as one block each');
  const destination = shuffle || (sink.kind === 'write' ? `written to ${sink.source}` : 'to the driver');
  return `Stage ${id}: ${tasks.length} task${tasks.length === 1 ? '' : 's'}, ${destination}`;
}

/** When it is `formatted`, the tree has only names, and the details follow it. */
function physical(stages: readonly Stage[], formatted: boolean): string[] {
  const notes: string[] = [];
  const trees = stages.flatMap((stage, id) => {
    const line = (node: Plan) => {
      const [name, details] = textIn(stage, node);
      if (!formatted) return `${name} ${details}`;
      notes.push(`\n(${notes.length + 1}) ${name}\nOutput: ${columnsText(node)}\nArguments: ${details}`);
      return `${name} (${notes.length})`;
    };
    return [heading(stage, id), ...treeLines(stage.plan, line, '  ', (node) => inputsIn(stage, node))];
  });
  return ['== Physical Plan ==', ...trees, ...notes];
}

function logical(title: string, plan: Plan, note: (node: Plan) => string = () => ''): string[] {
  return [`== ${title} Logical Plan ==`, ...treeLines(plan, (node) => nodeText(node).join(' ') + note(node)), ''];
}

function statisticsText(node: Plan): string {
  return `, Statistics(sizeInBytes=${Math.round(estimatedBytes(node))}, rowCount=${Math.round(estimate(node).rows)})`;
}

export function explanation(mode: ExplainMode, analyzed: Plan, optimized: Plan, stages: readonly Stage[]): string {
  const before = {
    simple: () => [],
    formatted: () => [],
    extended: () => [...logical('Analyzed', analyzed), ...logical('Optimized', optimized)],
    cost: () => logical('Optimized', optimized, statisticsText),
    codegen: () => ['No code is generated: each stage below runs as one vectorised query.', ''],
  };
  return [...before[mode](), ...physical(stages, mode === 'formatted')].join('\n');
}
