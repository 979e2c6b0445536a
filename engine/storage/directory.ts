import type { Block, BlockForm, BlockId, BlockStatus } from '../protocol/storage.ts';

export interface Copy extends BlockStatus {
  readonly block: Block;
  readonly executor: string;
}

/** One copy of a cached partition, as a program sees it. */
export interface BlockInfo {
  readonly partition: number;
  readonly executor: string;
  readonly node: string | undefined;
  /** `objects` are in a thread's heap, `bytes` are serialized and outside every heap, and a `table` is columnar. */
  readonly form: BlockForm;
  readonly bytes: number;
}

export function blocksOf(
  copies: readonly Copy[],
  executors: ReadonlyMap<string, { readonly node: string }>,
): BlockInfo[] {
  return copies.map(({ block: { partition }, executor, form, bytes }) => ({
    partition,
    executor,
    node: executors.get(executor)?.node,
    form,
    bytes,
  }));
}

/** Which executors have which cached blocks, as far as they have told the driver. */
export class BlockDirectory {
  /** By dataset, and then by partition. */
  readonly #copies = new Map<number, Map<number, Copy[]>>();
  readonly #byExecutor = new Map<string, Set<Copy>>();

  copiesOf({ dataset, partition }: BlockId): readonly Copy[] {
    return this.#copies.get(dataset)?.get(partition) ?? [];
  }

  /** In the order of the partitions. */
  ofDataset(dataset: number): Copy[] {
    return [...(this.#copies.get(dataset)?.values() ?? [])]
      .flat()
      .sort((a, b) => a.block.partition - b.block.partition);
  }

  cachedPartitions(dataset: number): number {
    return this.#copies.get(dataset)?.size ?? 0;
  }

  on(executor: string): ReadonlySet<Copy> {
    return this.#byExecutor.get(executor) ?? new Set();
  }

  set(executor: string, block: Block, status: BlockStatus | undefined): void {
    const held = this.#byExecutor.get(executor) ?? new Set();
    const partitions = this.#copies.get(block.dataset) ?? new Map<number, Copy[]>();
    const copies = this.copiesOf(block).filter((copy) => !held.delete(copy));
    if (status) {
      const copy = { ...status, block, executor };
      copies.push(copy);
      held.add(copy);
    }

    setUnlessEmpty(partitions, block.partition, copies, copies.length);
    setUnlessEmpty(this.#copies, block.dataset, partitions, partitions.size);
    setUnlessEmpty(this.#byExecutor, executor, held, held.size);
  }

  remove(copies: Iterable<Copy>): void {
    for (const { executor, block } of [...copies]) this.set(executor, block, undefined);
  }
}

function setUnlessEmpty<Key, Value>(map: Map<Key, Value>, key: Key, value: Value, size: number): void {
  if (size > 0) map.set(key, value);
  else map.delete(key);
}
