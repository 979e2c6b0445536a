import { locationOf } from '../catalog/location.ts';
import { RingsideError } from '../errors/error.ts';
import type { Relation } from '../plan/analyzer/relation.ts';
import type { SessionState } from '../session/state.ts';
import { save } from '../session/write.ts';
import type { SaveMode } from '../sources/source.ts';
import { OptionBuilder } from './option-builder.ts';

const modes = new Map<string, SaveMode>([
  ['append', 'append'],
  ['overwrite', 'overwrite'],
  ['ignore', 'ignore'],
  ['error', 'errorifexists'],
  ['errorifexists', 'errorifexists'],
]);

/** What `df.write` gives. */
export class DataFrameWriter extends OptionBuilder {
  readonly #session: SessionState;
  readonly #rows: Relation;
  #mode: SaveMode = 'errorifexists';

  constructor(session: SessionState, rows: Relation) {
    super();
    this.#session = session;
    this.#rows = rows;
  }

  /** What to do when the target already has data. The default is to fail. */
  mode(name: SaveMode | 'error'): this {
    const mode = modes.get(name.toLowerCase());
    if (!mode)
      throw new RingsideError('INVALID_SAVE_MODE', `There is no mode "${name}". Use ${[...modes.keys()].join(', ')}.`);
    this.#mode = mode;
    return this;
  }

  async save(path?: string): Promise<void> {
    const location = locationOf(
      this.chosenFormat,
      Object.fromEntries(this.chosenOptions),
      path === undefined ? [] : [path],
    );
    await save(this.#session, this.#session.planOf(this.#rows), location, this.#mode);
  }

  /** `path` is a folder, which gets one file from each task. */
  parquet(path: string): Promise<void> {
    return this.format('parquet').save(path);
  }

  csv(path: string): Promise<void> {
    return this.format('csv').save(path);
  }
}
