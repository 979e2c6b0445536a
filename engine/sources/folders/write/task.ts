/** An executor's part of a write. Each attempt stages files under names of its own, and only one attempt's are published. */
import { rm, stat } from 'node:fs/promises';

import { RingsideError } from '../../../errors/error.ts';
import { zoneOf } from '../../../functions/time-zone.ts';
import type { Field } from '../../../plan/types.ts';
import { childOf, storeOf } from '../../../stores/index.ts';
import type { FileFormat, TaskFormatContext } from '../../files/format.ts';
import type { FileLayout } from '../../layout.ts';
import type { GroupableRows, RowGroup, TaskRows } from '../../source.ts';
import type { StagedFile } from '../commit/commit.ts';
import { folderName } from '../partitions/names.ts';
import { partitionText } from '../partitions/values.ts';

/** How many rows are written aside to learn what a row takes in a file. */
const PROBE_ROWS = 20_000;

export interface FolderWrite {
  readonly inner: unknown;
  readonly extension: string;
  readonly id: string;
  readonly folder: string;
  /** The columns of the rows. With buckets, one more follows, which has the number of each row's. */
  readonly fields: readonly Field[];
  readonly layout: FileLayout;
  /** 0 for no limit. */
  readonly maxRows: number;
  readonly fileBytes: number | undefined;
}

export interface WrittenFile extends StagedFile {
  readonly rows: number;
}

function padded(number: number): string {
  return String(number).padStart(5, '0');
}

export class TaskWriter {
  readonly #write: FolderWrite;
  readonly #format: FileFormat;
  readonly #context: TaskFormatContext;
  readonly #files: WrittenFile[] = [];
  /** As measured on the last file that had many rows. */
  #rowBytes: number | undefined;

  constructor(write: FolderWrite, format: FileFormat, context: TaskFormatContext) {
    this.#write = write;
    this.#format = format;
    this.#context = context;
  }

  async run(rows: GroupableRows): Promise<WrittenFile[]> {
    const { fields, layout, maxRows, fileBytes } = this.#write;
    const { partitionBy, buckets } = layout;
    const placesOf = (names: readonly string[]) =>
      names.map((name) => fields.findIndex((field) => field.name === name));
    const keys = [...placesOf(partitionBy), ...(buckets ? [fields.length] : [])];

    if (keys.length === 0 && maxRows === 0 && fileBytes === undefined) {
      await this.#stage(rows, '', '');
      return this.#files;
    }

    const columns = [...fields.keys()].filter((index) => !keys.includes(index));
    const grouping = { keys, sortBy: placesOf(buckets?.sortBy ?? []), columns };
    for await (const group of rows.grouped(grouping, await this.#context.scratchPath())) await this.#stageGroup(group);
    return this.#files;
  }

  #folderOf({ key }: RowGroup): string {
    const { fields, layout } = this.#write;
    const zone = zoneOf(this.#context.settings);
    const names = layout.partitionBy.flatMap((column, index) =>
      fields
        .filter(({ name }) => name === column)
        .map(({ type }) => folderName({ column, text: partitionText(key[index] ?? null, type, zone) })),
    );
    return names.map((name) => `${name}/`).join('');
  }

  async #stageGroup(group: RowGroup): Promise<void> {
    const folder = this.#folderOf(group);
    const bucket = this.#write.layout.buckets ? `_${padded(group.key.at(-1) as number)}` : '';

    let start = 0;
    do {
      const count = await this.#rowsForFile(group, start);
      const written = await this.#stage(group.slice(start, start + count), folder, bucket);
      if (written !== count) throw new RingsideError('INTERNAL_ERROR', `A file got ${written} of its ${count} rows.`);
      start += count;
    } while (start < group.count);
  }

  /** What is left of a group is divided evenly, so that its last file is no crumb. */
  async #rowsForFile(group: RowGroup, start: number): Promise<number> {
    const { maxRows, fileBytes } = this.#write;
    const left = group.count - start;
    const most = Math.min(left, maxRows || Infinity);
    if (fileBytes === undefined || most <= PROBE_ROWS) return most;

    this.#rowBytes ??= await this.#probe(group.slice(start, start + PROBE_ROWS));
    return Math.min(most, Math.ceil(left / Math.max(1, Math.round((left * this.#rowBytes) / fileBytes))));
  }

  async #probe(rows: TaskRows): Promise<number> {
    const path = await this.#context.scratchPath();
    const count = await this.#format.write(this.#write.inner, rows, path, this.#context);
    const { size } = await stat(path);
    await rm(path);
    return size / count;
  }

  /** Gives the number of rows. Only the first task keeps a file that has none: one is enough to carry the schema. */
  async #stage(rows: TaskRows, folder: string, bucket: string): Promise<number> {
    const { inner, extension, id, folder: root } = this.#write;
    const { task, settings } = this.#context;
    const path = `${folder}part-${padded(task.partition)}-${id}-${task.attemptId}${bucket}.c${padded(this.#files.length)}${extension}`;

    let [count, bytes] = [0, 0];
    const produce = async (local: string) => {
      count = await this.#format.write(inner, rows, local, this.#context);
      bytes = (await stat(local)).size;
      return count > 0 || task.partition === 0;
    };
    const staging = (await storeOf(root, settings)).staging(root, id);
    const ticket = await staging.put(childOf(root, path), await this.#context.scratchPath(), produce);

    if (ticket !== undefined) this.#files.push({ path, ticket, rows: count });
    if (count > PROBE_ROWS) this.#rowBytes = bytes / count;
    if (count > 0) {
      task.metrics.rowsWritten += count;
      task.metrics.filesWritten++;
      task.metrics.fileBytesWritten += bytes;
    }
    return count;
  }
}
