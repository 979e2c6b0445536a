import { setTimeout as sleep } from 'node:timers/promises';

import type { DriverReport } from '../protocol/control.ts';
import { StorageLevel } from '../storage/levels.ts';
import type { Datasets } from './datasets.ts';
import type { Dispatcher, ExecutorLink } from './dispatcher.ts';

/** After a drain that failed, the executor works on for this long before another is tried. */
const RETRY_MS = 10_000;
/** The operator waits for the answer before it does anything else for the job. */
const ANSWER_WITHIN_MS = 2000;

/** How often a retiring executor looks whether its tasks have ended, or a peer has come. */
const RETIRING_TICK_MS = 250;

/** Lets executors go when the operator asks or they are told to stop, once what they hold is with their peers. */
export class Releases {
  readonly #dispatcher: Dispatcher;
  readonly #datasets: Datasets;
  readonly #draining = new Set<string>();
  readonly #retiring = new Set<string>();
  readonly #failedAt = new Map<string, number>();
  #turn = 0;

  constructor(dispatcher: Dispatcher, datasets: Datasets) {
    this.#dispatcher = dispatcher;
    this.#datasets = datasets;
  }

  report(): DriverReport {
    const demand = this.#dispatcher.demand();
    const executors = demand.executors.map((executor) => {
      const copies = this.#datasets.blocks.on(executor.id);
      const isPinned = copies.values().some(({ block }) => this.#datasets.isPinned(block.dataset));
      return {
        ...executor,
        holdsShuffle: executor.holdsShuffle || isPinned,
        holdsCache: copies.size > 0,
        isRetiring: this.#retiring.has(executor.id),
      };
    });
    return { ...demand, executors, metrics: this.#dispatcher.metrics };
  }

  /** Whether the executor has gone. One whose drain takes long goes later, by itself. */
  async release(id: string): Promise<boolean> {
    const [link, state] = [this.#dispatcher.executors.get(id), this.#stateOf(id)];
    if (link && state) {
      if (state.runningTasks > 0 || this.#draining.has(id)) return false;

      const holdsAny = state.holdsCache || this.#dispatcher.outputsOn(id).length > 0;
      if (holdsAny && this.#peersOf(id).length > 0) {
        const mayTry = performance.now() > (this.#failedAt.get(id) ?? -Infinity) + RETRY_MS;
        if (mayTry) await Promise.race([this.#drain(link), sleep(ANSWER_WITHIN_MS, undefined, { ref: false })]);
        return !this.#dispatcher.executors.has(id);
      }
      // With no peer, what can be computed again goes with the executor. But another may be moving its own here.
      if (state.holdsShuffle || this.#draining.size > 0) return false;
    }
    this.#dispatcher.dismiss(id);
    return true;
  }

  /**
   * For an executor that will end whatever the answer. It takes no more tasks, finishes those that it has, and hands over all
   * that it holds, if need be to a peer that is yet to come. Whoever told it to stop sets the limit on that.
   */
  async retire(id: string): Promise<void> {
    const link = this.#dispatcher.executors.get(id);
    if (!link || this.#retiring.has(id)) return;
    this.#retiring.add(id);
    const pause = () => sleep(RETIRING_TICK_MS, undefined, { ref: false });
    while (this.#draining.has(id)) await pause();
    this.#draining.add(id);
    this.#dispatcher.setDraining(id, true);

    for (let before = this.#stateOf(id); before; before = this.#stateOf(id)) {
      const hadPeer = this.#peersOf(id).length > 0;
      if ((await this.#moveOutputs(link)) + (await this.#moveBlocks(link)) > 0) continue;

      // A cached block that no peer would take can be computed again.
      const mustStay = before.runningTasks > 0 || before.holdsShuffle || (before.holdsCache && !hadPeer);
      if (mustStay) await pause();
      else this.#dispatcher.dismiss(id);
    }
    this.#draining.delete(id);
    this.#retiring.delete(id);
  }

  #stateOf(id: string): DriverReport['executors'][number] | undefined {
    return this.report().executors.find((executor) => executor.id === id);
  }

  #peersOf(id: string): ExecutorLink[] {
    return [...this.#dispatcher.executors.values()].filter((peer) => peer.id !== id && !this.#draining.has(peer.id));
  }

  async #drain(link: ExecutorLink): Promise<void> {
    const { id } = link;
    this.#draining.add(id);
    this.#dispatcher.setDraining(id, true);

    // What was on its way here when the drain began is moved in a later round.
    while ((await this.#moveOutputs(link)) + (await this.#moveBlocks(link)) > 0);

    this.#draining.delete(id);
    if (this.#stateOf(id)?.holdsShuffle) {
      this.#failedAt.set(id, performance.now());
      this.#dispatcher.setDraining(id, false);
    } else this.#dispatcher.dismiss(id);
  }

  /** Each of these gives how many it moved. */
  async #moveOutputs({ id, address }: ExecutorLink): Promise<number> {
    let moved = 0;
    for (const { partitionBytes, ...output } of this.#dispatcher.outputsOn(id)) {
      const peers = this.#peersOf(id);
      const target = peers[this.#turn++ % peers.length];
      const source = { ...output, address, from: 0, to: partitionBytes.length };
      const taken = await target?.service.adoptOutput({ source, partitionBytes }).then(
        () => true,
        () => false,
      );
      if (!target || !taken) break;
      this.#dispatcher.outputMoved(output, target.id);
      moved++;
    }
    return moved;
  }

  async #moveBlocks(link: ExecutorLink): Promise<number> {
    const { blocks } = this.#datasets;
    let moved = 0;
    for (const copy of [...blocks.on(link.id)]) {
      const others = () => blocks.copiesOf(copy.block).filter(({ executor }) => executor !== link.id).length;
      if (others() < StorageLevel[copy.block.level].replication)
        await this.#datasets.copy(copy.block, link, this.#peersOf(link.id));
      if (others() === 0) continue;
      blocks.remove([copy]);
      moved++;
    }
    return moved;
  }
}
