/** A cached block, as the pool sees it. */
export interface Tenant {
  readonly dataset: number;
  readonly bytes: number;
  /** Whether the kernel counts it against its own limit. */
  readonly inKernel: boolean;
  isInUse(): boolean;
  /** Moves it to disk, or drops it. It never rejects. */
  evict(): Promise<void>;
}

/** `objects` is what a task's thread works on, and `unroll` is a block that it has not finished. */
export type Purpose = 'objects' | 'kernel' | 'unroll';

const NOTHING_HELD = { objects: 0, kernel: 0, unroll: 0 };

/**
 * An executor's one budget. Execution and storage each take what the other leaves. Execution evicts blocks, the one used
 * longest ago first, until storage is down to its share; storage evicts only other datasets' blocks.
 */
export class MemoryPool {
  readonly totalBytes: number;
  readonly #storageShare: number;
  readonly #cores: number;
  /** The one used longest ago first. */
  readonly #tenants = new Set<Tenant>();
  readonly #attempts = new Map<number, Record<Purpose, number>>();
  readonly #held = { ...NOTHING_HELD, blocks: 0, tables: 0 };

  constructor(totalBytes: number, storageFraction: number, cores: number) {
    this.totalBytes = totalBytes;
    this.#storageShare = totalBytes * storageFraction;
    this.#cores = cores;
  }

  get storageBytes(): number {
    return this.#held.blocks + this.#held.tables + this.#held.unroll;
  }

  get freeBytes(): number {
    return this.totalBytes - this.storageBytes - this.#held.objects - this.#held.kernel;
  }

  /** All that is not held outside the kernel, which spills by itself at that limit. */
  get kernelBytes(): number {
    return this.freeBytes + this.#held.kernel + this.#held.tables;
  }

  /** Memory to work in. No attempt gets more than its core's part, so the others can always get theirs. */
  async acquire(attempt: number, purpose: 'objects' | 'kernel', bytes: number): Promise<boolean> {
    const { objects, kernel } = this.#attempts.get(attempt) ?? NOTHING_HELD;
    const most = (this.totalBytes - Math.min(this.storageBytes, this.#storageShare)) / this.#cores;
    if (objects + kernel + bytes > most) return false;
    return this.#take(attempt, purpose, bytes, () => true);
  }

  /** Memory for a block that is being made. Evicting one of the same dataset would only make the next scan miss it. */
  reserve(attempt: number, dataset: number, bytes: number): Promise<boolean> {
    return this.#take(attempt, 'unroll', bytes, (tenant) => tenant.dataset !== dataset);
  }

  release(attempt: number, purpose: Purpose, bytes: number): void {
    this.#add(attempt, purpose, -Math.min(bytes, this.#attempts.get(attempt)?.[purpose] ?? 0));
  }

  releaseAll(attempt: number): void {
    for (const purpose of ['objects', 'kernel', 'unroll'] as const) this.release(attempt, purpose, Infinity);
    this.#attempts.delete(attempt);
  }

  /** Evicts until storage is down to its share, and gives whether that freed anything. */
  async reclaim(): Promise<boolean> {
    const { victims } = this.#victims(this.storageBytes - this.#storageShare, () => true);
    await this.#evict(victims);
    return victims.length > 0;
  }

  admit(tenant: Tenant): void {
    this.#tenants.add(tenant);
    this.#held[tenant.inKernel ? 'tables' : 'blocks'] += tenant.bytes;
  }

  touch(tenant: Tenant): void {
    if (this.#tenants.delete(tenant)) this.#tenants.add(tenant);
  }

  dismiss(tenant: Tenant): void {
    if (this.#tenants.delete(tenant)) this.#held[tenant.inKernel ? 'tables' : 'blocks'] -= tenant.bytes;
  }

  /** Nothing is evicted unless that makes enough room. The accounts change at once, so no two takers count on one victim. */
  async #take(
    attempt: number,
    purpose: Purpose,
    bytes: number,
    mayEvict: (tenant: Tenant) => boolean,
  ): Promise<boolean> {
    const { victims, enough } = this.#victims(bytes - this.freeBytes, mayEvict);
    if (!enough) return false;
    this.#add(attempt, purpose, bytes);
    await this.#evict(victims);
    return true;
  }

  #victims(wanted: number, mayEvict: (tenant: Tenant) => boolean): { victims: Tenant[]; enough: boolean } {
    const victims: Tenant[] = [];
    for (const tenant of this.#tenants) {
      if (wanted <= 0) break;
      if (tenant.isInUse() || !mayEvict(tenant)) continue;
      victims.push(tenant);
      wanted -= tenant.bytes;
    }
    return { victims, enough: wanted <= 0 };
  }

  async #evict(victims: readonly Tenant[]): Promise<void> {
    for (const victim of victims) this.dismiss(victim);
    await Promise.all(victims.map((victim) => victim.evict()));
  }

  #add(attempt: number, purpose: Purpose, bytes: number): void {
    const held = this.#attempts.get(attempt) ?? { ...NOTHING_HELD };
    this.#attempts.set(attempt, held);
    held[purpose] += bytes;
    this.#held[purpose] += bytes;
  }
}
