import { usesChance } from '../closures/chance.ts';
import { pack, type Packed } from '../closures/pack.ts';
import type { Dataset, Datasets } from '../driver/datasets.ts';
import type { Job } from '../driver/job.ts';
import type { KeptQuery } from '../driver/query-work.ts';
import { type CacheView, type MapLocations, StageRun, type StageWork } from '../driver/stage-run.ts';
import { invalidArgument } from '../errors/arguments.ts';
import { present, RingsideError } from '../errors/error.ts';
import { callSite, placeText } from '../events/call-site.ts';
import { operatorsOf, type Outline, type Sketch } from '../events/outline.ts';
import type { QueryWork, RecordWork } from '../protocol/tasks.ts';
import type { SessionState } from '../session/state.ts';
import { StorageLevel } from '../storage/levels.ts';
import { encodeProgram, inputsOf, type Layout, type Step } from './code.ts';
import { folds } from './folding.ts';
import type { ShuffleTarget } from './operators/exchange.ts';
import type { Operation } from './operators/index.ts';
import './own-exports.ts';
import type { Partitioner } from './partitioners.ts';

/** They go with every task. */
const LARGEST_CLOSURE_BYTES = 32 * 2 ** 20;

export interface Shape {
  readonly partitions: number;
  readonly partitioner?: Partitioner | undefined;
}

/** How a node's partitions are computed. */
export type Definition = Shape &
  (
    | {
        readonly operation: Operation;
        readonly layout?: Layout;
        /** `lost` if its records may come in another order when it runs again, and `needed` if that would change it. */
        readonly order?: 'lost' | 'needed';
        readonly data?: (partition: number) => Uint8Array;
        readonly replicas?: (partition: number) => readonly string[];
        readonly query?: KeptQuery;
      }
    /** Its parent's records, shuffled. */
    | { readonly shuffle: ShuffleTarget }
  );

/** Called by the first action that needs the node, once its parents are resolved. It may run stages of its own in the job. */
export type Define = (given: { parents: readonly Shape[]; job: Job; id: number }) => Definition | Promise<Definition>;

interface Resolved extends Shape {
  readonly operator: string;
  readonly packed: Packed;
  readonly layout: Layout;
  /** The parents that are computed in the same task. */
  readonly narrow: readonly Node[];
  readonly isOrdered: boolean;
  readonly repeatable: boolean;
  readonly definition: Definition;
  readonly shuffle?: { readonly stage: number; readonly writer: Node } | undefined;
}

/** Goes up whenever any lineage or storage level changes, so that code that was encoded before is not used again. */
let epoch = 0;

function packed(label: string, parameters: unknown): Packed {
  const result = pack(parameters, `An argument of ${label}`);
  if (result.bytes.length <= LARGEST_CLOSURE_BYTES) return result;
  const message = `The function of ${label} uses ${result.bytes.length} bytes of data, and the limit is ${LARGEST_CLOSURE_BYTES}. Broadcast the data.`;
  throw new RingsideError('TASK_TOO_LARGE', message);
}

/** One RDD in a lineage, on the driver. */
export class Node implements Dataset {
  readonly session: SessionState;
  readonly id: number;
  /** The method that made it. */
  readonly label: string;
  parents: readonly Node[];
  name: string | undefined;

  /** The scheduler asks about a node even while the session stops, when that no longer gives its driver. */
  readonly #datasets: Datasets;
  #site = callSite();
  #level = StorageLevel.NONE;
  #define: Define | undefined;
  #resolving: { readonly job: Job; readonly done: Promise<Resolved> } | undefined;
  #resolved: Resolved | undefined;
  #code: { readonly epoch: number; readonly bytes: Uint8Array } | undefined;

  constructor(session: SessionState, label: string, parents: readonly Node[], define: Define) {
    if (parents.some((parent) => parent.session !== session))
      throw invalidArgument(`${label} cannot combine the RDDs of two sessions.`);
    this.session = session;
    this.#datasets = session.driver.datasets;
    this.id = this.#datasets.register(this);
    this.label = label;
    this.parents = parents;
    this.#define = define;
  }

  get level(): StorageLevel {
    return this.#level;
  }

  set level(level: StorageLevel) {
    this.#level = level;
    this.#datasets.setUse(this.id, level === StorageLevel.NONE ? 'none' : 'stored');
    epoch++;
  }

  get partitions(): number {
    return this.#state.partitions;
  }

  get partitioner(): Partitioner | undefined {
    return this.#state.partitioner;
  }

  get isShuffle(): boolean {
    return this.#state.shuffle !== undefined;
  }

  get repeatable(): boolean {
    return this.#state.repeatable;
  }

  get isOrdered(): boolean {
    return this.#state.isOrdered;
  }

  /** Finds its partitions and packs its functions, as they are now. Every other member needs this first. */
  async resolve(job: Job): Promise<Shape> {
    while (!this.#resolved) {
      const resolving = (this.#resolving ??= { job, done: Promise.resolve().then(() => this.#resolveIn(job)) });
      try {
        this.#resolved ??= await resolving.done;
      } catch (error) {
        if (resolving.job === job || !resolving.job.signal.aborted) throw error;
      } finally {
        if (this.#resolving === resolving) this.#resolving = undefined;
      }
    }
    this.#define = undefined;
    return this.#resolved;
  }

  /** From now on its partitions come from this operation, and it has no parents. */
  cut(operation: Operation): void {
    const { partitions, partitioner } = this.#state;
    this.parents = [];
    this.#resolved = this.#settled({ partitions, partitioner, operation }, operation, []);
    epoch++;
    void this.#datasets.releaseStages(this.id);
  }

  /** A task for each of these partitions. It refers to the node weakly, or a retained stage would keep it alive. */
  work(
    partitions: readonly number[] = Array.from({ length: this.partitions }, (_unused, index) => index),
  ): StageWork<RecordWork> {
    const replicas = partitions.map((partition) => this.replicas(partition));
    return workOf(new WeakRef(this), partitions, {
      replicas,
      repeatable: this.repeatable,
      writesShuffle: this.#state.operator === 'writeShuffle',
    });
  }

  code(): Uint8Array {
    if (this.#code?.epoch !== epoch) {
      const steps = [...this.#stageNodes(() => true)].reverse().map((node) => node.#step());
      this.#code = { epoch, bytes: encodeProgram({ steps, settings: this.session.settings }) };
    }
    return this.#code.bytes;
  }

  stagesBehind(cache: CacheView): number[] {
    if (!this.#resolved) return [];
    const mustRun = (node: Node) => cache === 'as if empty' || node.#mustRun;
    const nodes = [...this.#stageNodes(mustRun)].filter(mustRun);
    return [...new Set(nodes.flatMap((node) => node.#state.shuffle?.stage ?? node.#query?.work.parents(cache) ?? []))];
  }

  sketch(): Sketch {
    const draw = () => {
      const { narrow, shuffle, definition } = this.#state;
      const below = this.#query ? [this.#query.sketch] : narrow.map((parent) => parent.sketch());
      return {
        name: this.label,
        details: [this.name, placeText(this.#site)].filter(Boolean).join(' '),
        ...('operation' in definition && folds(definition.operation) && { folds: true }),
        dataset: this.id,
        level: this.#level === StorageLevel.NONE ? undefined : this.#level.name,
        ...(this.#mustRun ? { fromStage: shuffle?.stage, below } : { below: [] }),
      };
    };
    return { of: this, draw };
  }

  /** Of a stage that ends with it. */
  outline(): Outline {
    const name = `${this.label} ${placeText(this.#site)}`.trim();
    const sink = this.#state.operator === 'writeShuffle' ? 'shuffle' : 'driver';
    return { name, engine: 'rdd', sink, operators: operatorsOf(this.sketch()), adaptations: [] };
  }

  holders(partition: number): readonly string[] {
    return this.#nearest(partition, (node, at) => {
      const places = this.#datasets.placesOf({ dataset: node.id, partition: at });
      return places.length > 0 ? places : node.#query?.work.holders(at);
    });
  }

  replicas(partition: number): readonly string[] {
    return this.#nearest(partition, (node, at) => {
      const { definition } = node.#state;
      return 'replicas' in definition ? definition.replicas?.(at) : node.#query?.work.replicas[at];
    });
  }

  data(partition: number): Uint8Array {
    const { definition } = this.#state;
    return present('data' in definition ? definition.data?.(partition) : undefined, 'data of an RDD');
  }

  describe(partition: number, locate: MapLocations): QueryWork {
    return present(this.#query, 'query of an RDD').work.describe(partition, locate);
  }

  get #state(): Resolved {
    return present(this.#resolved, 'resolved RDD');
  }

  get #mustRun(): boolean {
    return this.#level === StorageLevel.NONE || this.#datasets.blocks.cachedPartitions(this.id) < this.partitions;
  }

  get #query(): KeptQuery | undefined {
    const { definition } = this.#state;
    return 'query' in definition ? definition.query : undefined;
  }

  #step(): Step {
    const { operator, packed, partitions, narrow, layout } = this.#state;
    return {
      id: this.id,
      operator,
      parameters: packed.bytes,
      partitions,
      parents: narrow.map(({ id }) => id),
      layout,
      level: this.#level.name,
    };
  }

  /** This node first, and then those that run in its tasks, but none behind one that `passes` refuses. */
  #stageNodes(passes: (node: Node) => boolean): Set<Node> {
    const nodes = new Set<Node>([this]);
    for (const node of nodes) if (passes(node)) for (const parent of node.#state.narrow) nodes.add(parent);
    return nodes;
  }

  /** The first places that are found on the way back from a partition. */
  #nearest(
    partition: number,
    placesOf: (node: Node, partition: number) => readonly string[] | undefined,
  ): readonly string[] {
    const seen = new Map<string, readonly [Node, number]>([['', [this, partition]]]);
    for (const [node, at] of seen.values()) {
      const places = placesOf(node, at);
      if (places?.length) return places;
      for (const input of inputsOf(node.#state, node.#state.narrow, at)) seen.set(`${input[0].id} ${input[1]}`, input);
    }
    return [];
  }

  async #resolveIn(job: Job): Promise<Resolved> {
    const parents: Shape[] = [];
    for (const parent of this.parents) parents.push(await parent.resolve(job));
    const definition = await present(this.#define, 'definition of an RDD')({ parents, job, id: this.id });

    const { driver } = this.session;
    if ('operation' in definition) {
      this.#datasets.own(this.id, definition.query?.stages ?? []);
      return this.#settled(definition, definition.operation, this.parents);
    }

    // The stage runs only once a job needs its output, which then stays for later jobs.
    const writer = new Node(this.session, this.label, this.parents, ({ parents: [input] }) => ({
      operation: ['writeShuffle', definition.shuffle],
      partitions: input?.partitions ?? 0,
      ...(!definition.shuffle.partitioner && { order: 'needed' }),
    }));
    writer.#site = this.#site;
    await writer.resolve(job);
    const stage = driver.newId('stage');
    driver.dispatcher.submit(new StageRun(stage, undefined, writer.work(), job.settings), Infinity);
    this.#datasets.own(this.id, [stage]);
    return { ...this.#settled(definition, ['readShuffle', { stage }], []), shuffle: { stage, writer } };
  }

  #settled(definition: Definition, [operator, parameters]: Operation, narrow: readonly Node[]): Resolved {
    const { layout = 'aligned', order, query } = 'operation' in definition ? definition : {};
    const inputIsOrdered = this.parents.every((parent) => parent.#state.isOrdered);
    const parcel = packed(this.label, parameters);
    return {
      ...{
        partitions: definition.partitions,
        partitioner: definition.partitioner,
        operator,
        layout,
        narrow,
        definition,
      },
      packed: parcel,
      isOrdered: inputIsOrdered && order !== 'lost',
      repeatable:
        narrow.every((parent) => parent.repeatable) &&
        (inputIsOrdered || order !== 'needed') &&
        query?.work.repeatable !== false &&
        !usesChance(parcel.bytes),
    };
  }
}

function workOf(
  ref: WeakRef<Node>,
  partitions: readonly number[],
  spec: Pick<StageWork, 'replicas' | 'repeatable' | 'writesShuffle'>,
): StageWork<RecordWork> {
  const partitionOf = (task: number) => present(partitions[task], 'partition');
  return {
    ...spec,
    parents: (cache) => ref.deref()?.stagesBehind(cache) ?? [],
    holders: (task) => ref.deref()?.holders(partitionOf(task)) ?? [],
    outline: () => present(ref.deref(), 'RDD').outline(),
    describe: (task) => ({ kind: 'records', code: present(ref.deref(), 'RDD').code(), partition: partitionOf(task) }),
  };
}
