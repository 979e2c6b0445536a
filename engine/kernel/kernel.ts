import duckdb from '@duckdb/node-bindings';

import { RingsideError } from '../errors/error.ts';
import { Connection } from './connection.ts';
import { HostFunctions } from './host-functions.ts';
import { ExpressionLowering } from './lower-expression.ts';

export interface KernelOptions {
  readonly threads: number;
  readonly memoryBytes: number;
  /** Where it spills. It makes the folder when it first needs it. */
  readonly spillDir: string;
}

const LEAST_CHANGE = 0.05;
/** How much freed memory it may keep. What it gives back costs page faults to get again. */
const KEPT_FREE = { share: 0.25, least: 32e6, most: 256e6 };

/** One DuckDB database in memory. All the tasks of a process share its threads and its memory limit. */
export class Kernel {
  readonly #database: duckdb.Database;
  readonly #registrar: duckdb.Connection;
  readonly #hostFunctions: HostFunctions;

  #memoryBytes: number;
  #connecting = 0;
  #isClosed = false;

  private constructor(database: duckdb.Database, registrar: duckdb.Connection, memoryBytes: number) {
    this.#memoryBytes = memoryBytes;
    this.#database = database;
    this.#registrar = registrar;
    this.#hostFunctions = new HostFunctions(registrar);
  }

  static async open({ threads, memoryBytes, spillDir }: KernelOptions): Promise<Kernel> {
    const config = duckdb.create_config();
    const keptBytes = Math.min(Math.max(memoryBytes * KEPT_FREE.share, KEPT_FREE.least), KEPT_FREE.most);
    const options = {
      threads,
      memory_limit: `${Math.floor(memoryBytes)}B`,
      temp_directory: spillDir,
      autoinstall_known_extensions: false,
      autoload_known_extensions: false,
      // Shuffle blocks are read once, and users' files can change between queries.
      enable_external_file_cache: false,
      // It turns sum(x + 1) into sum(x) + count(x), which hides an overflow.
      disabled_optimizers: 'sum_rewriter',
      max_expression_depth: 10_000,
      // What it keeps of freed memory still counts towards a container's limit, so a small one keeps little.
      allocator_flush_threshold: `${Math.floor(keptBytes / 2)}B`,
      allocator_bulk_deallocation_flush_threshold: `${Math.floor(keptBytes)}B`,
    };
    for (const [name, value] of Object.entries(options)) duckdb.set_config(config, name, String(value));

    const database = await duckdb.open(undefined, config);
    return new Kernel(database, await duckdb.connect(database), memoryBytes);
  }

  async connect(signal?: AbortSignal): Promise<Connection> {
    if (this.#isClosed) throw new RingsideError('SESSION_STOPPED', 'The kernel has been closed.');
    this.#connecting++;
    try {
      return new Connection(await duckdb.connect(this.#database), signal);
    } finally {
      this.#connecting--;
      this.#releaseIfDone();
    }
  }

  /** It stays as it is if running queries hold more than that. */
  async limitMemory(bytes: number): Promise<void> {
    if (Math.abs(bytes - this.#memoryBytes) < this.#memoryBytes * LEAST_CHANGE) return;
    using connection = await this.connect();
    await connection.run(`SET GLOBAL memory_limit = '${Math.floor(bytes)}B'`).then(
      () => (this.#memoryBytes = bytes),
      () => undefined,
    );
  }

  lowering(timeZone: string): ExpressionLowering {
    return new ExpressionLowering(timeZone, (implementation, zone) => this.#hostFunctions.nameOf(implementation, zone));
  }

  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#releaseIfDone();
  }

  /** A connection is made on another thread, which crashes the process if the database is freed under it. */
  #releaseIfDone(): void {
    if (!this.#isClosed || this.#connecting > 0) return;
    duckdb.disconnect_sync(this.#registrar);
    duckdb.close_sync(this.#database);
  }
}
