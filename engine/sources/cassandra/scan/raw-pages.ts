/**
 * A use of cassandra-driver's internals, and one reason that its version is pinned. The driver turns every row into
 * an object and every cell into a Buffer, with no public way to decline. This takes over its row parser for results whose
 * first column is named `RAW_PAGE_ALIAS`; all others, of any client in the process, are parsed as before.
 */
import { createRequire } from 'node:module';

import type { types } from 'cassandra-driver';

import { RingsideError } from '../../../errors/error.ts';
import { cassandraError } from '../errors.ts';

export const RAW_PAGE_ALIAS = 'ringside raw page';

/** The rows of one result as they came off the wire. */
export class RawPage {
  readonly rowCount: number;
  readonly columnCount: number;
  readonly bytes: Buffer;
  /** The bytes of the last cell of the last row. */
  readonly lastCell: Buffer;

  /** Bytes of later frames may follow the rows in `frames`. */
  constructor(rowCount: number, columnCount: number, frames: Buffer) {
    const view = new DataView(frames.buffer, frames.byteOffset, frames.byteLength);
    let [start, end, cells] = [0, 0, rowCount * columnCount];
    for (; cells > 0 && end + 4 <= frames.length; cells--) {
      start = end + 4;
      end = start + Math.max(0, view.getInt32(end));
    }
    if (cells !== 0 || end > frames.length) throw cassandraError('CASSANDRA_MALFORMED_PAGE', {});

    this.rowCount = rowCount;
    this.columnCount = columnCount;
    this.bytes = frames.subarray(0, end);
    this.lastCell = frames.subarray(start, end);
  }
}

interface Frame {
  readonly header: unknown;
  readonly flagsInfo: unknown;
  readonly meta: { readonly columns: readonly { readonly name: string }[] };
  /** Set for `eachRow` and `stream`, whose frames reach the parser in pieces. */
  readonly isStreaming?: boolean;
}

interface FrameReader {
  remainingLength(): number;
  readInt(): number;
  /** With no length, all that is left. */
  read(): Buffer;
}

interface Parser {
  parseRows: (this: Parser, frame: Frame, reader: FrameReader) => void;
  push(message: unknown): void;
}

const streams = createRequire(import.meta.url)('cassandra-driver/lib/streams.js') as { Parser: { prototype: Parser } };
const parser = streams.Parser.prototype;
const parseRows = parser.parseRows;

parser.parseRows = function (frame, reader) {
  if (frame.isStreaming || frame.meta.columns[0]?.name !== RAW_PAGE_ALIAS) {
    parseRows.call(this, frame, reader);
    return;
  }

  const { header, meta, flagsInfo: flags } = frame;
  let outcome;
  try {
    const rowCount = reader.remainingLength() < 4 ? -1 : reader.readInt();
    outcome = { result: { rows: [new RawPage(rowCount, meta.columns.length, reader.read())], meta, flags } };
  } catch (error) {
    // It fails only this request. Thrown, it would pass through the socket's handler.
    outcome = { error };
  }
  this.push({ header, ...outcome });
};

/** The page in the result of a statement that used `RAW_PAGE_ALIAS`. */
export function rawPageOf(result: Pick<types.ResultSet, 'rows'>): RawPage {
  const page: unknown = result.rows[0];
  if (page instanceof RawPage) return page;
  throw new RingsideError('INTERNAL_ERROR', 'cassandra-driver decoded a page itself. Ringside needs version 4.10.0.');
}
