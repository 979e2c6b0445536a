/** A format whose rows are what the footers of Parquet files say: one for each column of each row group. */
import { unsupported } from '../../../errors/error.ts';
import { CHUNK_COLUMNS, describeChunks } from '../../../kernel/parquet-metadata.ts';
import { STRING } from '../../../plan/types.ts';
import { RowBatches } from '../batches.ts';
import { nullable } from '../columns.ts';
import type { FileFormat } from '../format.ts';
import { parseOptions } from '../options.ts';
import { batchInputs, type Wanted, wantedBy } from '../spool.ts';
import { withFooters } from './footers.ts';

const fields = nullable([{ name: 'file', type: STRING }, ...CHUNK_COLUMNS]);

function refuseWrite(): never {
  throw unsupported('Writing the format parquet_metadata');
}

export const parquetMetadataFormat: FileFormat<Wanted & { readonly places: readonly number[] }, null, never> = {
  name: 'parquet_metadata',

  open({ options, schema }) {
    parseOptions(options, {}, 'Reading the metadata of Parquet');
    if (schema) throw unsupported('A schema for the format parquet_metadata');
    return Promise.resolve({
      fields,
      planScan: (wanted) => ({
        scan: { ...wantedBy(wanted), places: wanted.fields.map((field) => fields.indexOf(field)) },
        cut: ({ bytes }) => Promise.resolve([{ bytes, detail: null }]),
      }),
    });
  },

  read(scan, pieces, context) {
    async function* batches() {
      const pending = new RowBatches(scan.types);
      using connection = await (await context.kernel()).connect(context.task.signal);
      for await (const { located } of withFooters(pieces, ({ file }) => file, context.access)) {
        for (const { item, path } of located) {
          const rows = (await describeChunks(connection, path)).map((row) => [item.file.url, ...row]);
          yield* pending.add(rows.map((row) => scan.places.map((place) => row[place] ?? null)));
        }
      }
      yield* pending.flush();
    }
    return batchInputs(batches(), scan, context);
  },

  planWrite: refuseWrite,
  write: refuseWrite,
};
