import type { Settings } from '../config/settings.ts';
import type { Kernel } from '../kernel/kernel.ts';
import type { MemoryPool } from '../memory/pool.ts';
import type { Calls } from '../protocol/calls.ts';
import type { TaskMetrics } from '../protocol/metrics.ts';
import type { DriverService } from '../protocol/tasks.ts';
import type { Fetcher } from '../shuffle/fetcher.ts';
import type { ShuffleStore } from '../shuffle/store.ts';
import type { Sources } from '../sources/registry.ts';
import type { LocalDirs } from '../storage/local-dirs.ts';
import type { TaskThread } from '../threads/task-thread.ts';
import type { Broadcasts } from './broadcasts.ts';
import type { BlockCache } from './cache.ts';
import type { SpillMeter } from './spill-meter.ts';

/** What an executor lends its tasks. */
export interface Services {
  readonly id: string;
  readonly cores: number;
  readonly dirs: LocalDirs;
  readonly driver: Calls<DriverService>;
  readonly sources: Sources;
  readonly spills: SpillMeter;
  readonly pool: MemoryPool;
  readonly shuffles: ShuffleStore;
  readonly cache: BlockCache;
  readonly broadcasts: Broadcasts;
  kernel(): Promise<Kernel>;
  fetcher(settings: Settings, signal?: AbortSignal, metrics?: TaskMetrics): Fetcher;
  thread(slot: number): TaskThread;
}
