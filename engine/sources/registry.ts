import { RingsideError } from '../errors/error.ts';
import { didYouMean } from '../errors/suggest.ts';
import type { FileFormat } from './files/format.ts';
import type { Source, SourceHost } from './source.ts';

function files(load: () => Promise<FileFormat>) {
  return async (host: SourceHost) => (await import('./folders/source.ts')).folderSource(await load(), host);
}

/** Each is loaded when it is first used, since a job that reads files should not wait for a database driver to load. */
const formats = new Map<string, (host: SourceHost) => Promise<Source>>([
  ['cassandra', async (host) => new (await import('./cassandra/index.ts')).CassandraSource(host.permits)],
  ['parquet', files(async () => (await import('./files/parquet/format.ts')).parquetFormat)],
  ['csv', files(async () => (await import('./files/csv/format.ts')).csvFormat)],
  ['json', files(async () => (await import('./files/json/format.ts')).jsonFormat)],
  ['text', files(async () => (await import('./files/text.ts')).textFormat)],
  ['avro', files(async () => (await import('./files/avro/format.ts')).avroFormat)],
  ['arrow', files(async () => (await import('./files/arrow/format.ts')).arrowFormat)],
  ['parquet_metadata', files(async () => (await import('./files/parquet/metadata-format.ts')).parquetMetadataFormat)],
  ['memory', async () => new (await import('./memory.ts')).MemorySource()],
  ['range', async () => new (await import('./range.ts')).RangeSource()],
]);

const publicFormats = ['cassandra', 'parquet', 'csv', 'json', 'text', 'avro', 'arrow', 'parquet_metadata'];
const otherSparkFormats = new Set(['orc', 'xml', 'jdbc', 'binaryfile']);

/** Whether it is one of Spark's formats, here or not. */
export function isFormat(name: string): boolean {
  return publicFormats.includes(name.toLowerCase()) || otherSparkFormats.has(name.toLowerCase());
}

/** The name here of the format that a user named. */
export function formatName(written: string): string {
  const name = written.toLowerCase().replace(/^org\.apache\.spark\.sql\./, '');
  if (publicFormats.includes(name)) return name;

  const known = `The formats are ${publicFormats.join(', ')}.`;
  // Spark has had XML only since release 4.
  const onSpark = name === 'xml' ? '' : ' A Job with `runtime: spark` has it.';
  throw otherSparkFormats.has(name)
    ? new RingsideError('UNSUPPORTED_FEATURE', `The format ${name} is not supported. ${known}${onSpark}`)
    : new RingsideError(
        'DATA_SOURCE_NOT_FOUND',
        `There is no format "${written}".${didYouMean(name, publicFormats)} ${known}`,
      );
}

/** The sources of one process. */
export class Sources {
  readonly #host: SourceHost;
  readonly #loaded = new Map<string, Promise<Source>>();

  constructor(host: SourceHost) {
    this.#host = host;
  }

  get(format: string): Promise<Source> {
    const source = this.#loaded.get(format) ?? formats.get(format)?.(this.#host);
    if (!source) throw new RingsideError('INTERNAL_ERROR', `There is no source for ${format}.`);
    this.#loaded.set(format, source);
    return source;
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.#loaded.values()].map(async (source) => (await source).close()));
  }
}
