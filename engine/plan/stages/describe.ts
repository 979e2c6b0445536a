/** Stages as EXPLAIN prints them. */
import { formatValue } from '../../values/text.ts';
import { type Assignment, type Expr, operands, type SortOrder } from '../expressions.ts';
import { childrenOf, type Plan } from '../nodes.ts';
import { sqlTypeName } from '../types.ts';
import type { Shuffled, Stage, StageRunner } from './stage.ts';

const MOST_ITEMS = 25;

function list(items: readonly string[]): string {
  const rest = items.length > MOST_ITEMS ? [`... ${items.length - MOST_ITEMS} more`] : [];
  return [...items.slice(0, MOST_ITEMS), ...rest].join(', ');
}

function exprText(expr: Expr): string {
  const args = operands(expr).map(exprText);
  switch (expr.kind) {
    case 'column':
      return `${expr.name}#${expr.id}`;
    case 'subquery':
    case 'element':
      return `${expr.kind}(${list(args)})`;
    case 'window':
      return `${exprText(expr.call)} OVER (PARTITION BY [${list(expr.partitionBy.map(exprText))}] ORDER BY ${ordersText(expr.orderBy)})`;
    case 'variable':
      return `x${expr.id}`;
    case 'lambda':
      return `(${expr.parameters.map(exprText).join(', ')}) -> ${args.join()}`;
    case 'literal':
      return formatValue(expr.value, expr.type, { zone: () => 0n, purpose: 'show' });
    case 'cast':
      return `${expr.mode === 'try' ? 'try_cast' : 'cast'}(${args.join()} AS ${sqlTypeName(expr.type)})`;
    case 'call':
      return /^([^$a-z]+|and|or)$/.test(expr.name)
        ? `(${args.join(` ${expr.name} `)})`
        : `${expr.name.replace('$', '')}(${list(args)})`;
    case 'aggregate': {
      const filter = expr.filter ? ` FILTER (WHERE ${exprText(expr.filter)})` : '';
      return `${expr.name}(${expr.distinct ? 'DISTINCT ' : ''}${list(args.slice(0, expr.args.length))})${filter}`;
    }
  }
}

function ordersText(orders: readonly SortOrder[]): string {
  return `[${list(orders.map(({ expr, descending }) => `${exprText(expr)} ${descending ? 'DESC' : 'ASC'}`))}]`;
}

function assignments(columns: readonly Assignment[]): string {
  const texts = columns.map(({ attribute, expr }) =>
    expr.kind === 'column' && expr.id === attribute.id ? exprText(expr) : `${exprText(expr)} AS ${exprText(attribute)}`,
  );
  return `[${list(texts)}]`;
}

function nodeText(plan: Plan, { inputs }: Stage): string {
  const columns = `[${list(plan.output.map(exprText))}]`;
  switch (plan.kind) {
    case 'scan':
    case 'input': {
      const origin = plan.kind === 'input' ? inputs.get(plan.id) : undefined;
      if (origin?.kind === 'shuffle')
        return `${origin.broadcast ? 'Broadcast' : 'Read'} stage ${origin.stage} ${columns}`;
      return `Scan ${origin?.table ?? ''} ${columns}`;
    }
    case 'values':
      return `Values ${columns}, ${plan.rows.length} rows`;
    case 'project':
      return `Project ${assignments(plan.columns)}`;
    case 'filter':
      return `Filter ${exprText(plan.condition)}`;
    case 'aggregate':
      return `Aggregate keys=${assignments(plan.keys)} ${assignments(plan.aggregates)}`;
    case 'sort':
      return `Sort ${ordersText(plan.orders)}`;
    case 'window':
      return `Window ${assignments(plan.columns)}`;
    case 'generate':
      return `Generate ${exprText(plan.element)} of ${exprText(plan.array)}`;
    case 'repartition':
      return `Repartition ${plan.scheme} ${ordersText(plan.orders)}`;
    case 'hint':
      return `Hint ${plan.hint}`;
    case 'recursion':
      return `Recursion ${columns}`;
    case 'last-round':
      return `Last round ${columns}`;
    case 'limit':
      return `Limit ${plan.count ?? 'ALL'}${plan.offset > 0 ? ` offset ${plan.offset}` : ''}`;
    case 'join':
      return `Join ${plan.type} on ${exprText(plan.condition)}`;
    case 'union':
      return `Union ${columns}`;
  }
}

function treeLines(plan: Plan, stage: Stage, indent: string): string[] {
  return [
    `${indent}${nodeText(plan, stage)}`,
    ...childrenOf(plan).flatMap((child) => treeLines(child, stage, `${indent}  `)),
  ];
}

function sinkText({ sink }: Stage): string {
  if (sink.kind !== 'shuffle') return sink.kind === 'collect' ? 'to the driver' : `written to ${sink.source}`;
  return sink.partition ? `shuffled by ${exprText(sink.partition)}` : 'kept as one block each';
}

/** Runs nothing: it takes the planner's guesses for the real sizes, and notes each stage. */
export class DryRun implements StageRunner {
  readonly dry = true;
  readonly #stages: Stage[] = [];

  shuffle(stage: Stage, estimatedBytes = Number.MAX_SAFE_INTEGER): Promise<Shuffled> {
    const spread = (count: number) => new Array<number>(count).fill(estimatedBytes / count);
    return Promise.resolve({
      stage: this.#stages.push(stage) - 1,
      rows: 1,
      partitionBytes: spread(stage.sink.kind === 'shuffle' ? stage.sink.count : 1),
      mapBytes: spread(stage.tasks.length),
    });
  }

  sample(stage: Stage): Promise<Uint8Array[]> {
    this.#stages.push(stage);
    return Promise.resolve([]);
  }

  describe(last: Stage): string {
    const stages = [...this.#stages, last].map((stage, id) => {
      const tasks = `${stage.tasks.length} task${stage.tasks.length === 1 ? '' : 's'}`;
      return [`Stage ${id}: ${tasks}, ${sinkText(stage)}`, ...treeLines(stage.plan, stage, '  ')].join('\n');
    });
    return ['== Physical Plan ==', ...stages].join('\n');
  }
}
