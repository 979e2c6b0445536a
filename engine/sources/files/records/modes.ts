/** What becomes of a record of a file that does not fit the schema. */
import { RingsideError } from '../../../errors/error.ts';
import { type Field, sqlTypeName } from '../../../plan/types.ts';
import type { GivenOptions, Options } from '../../../values/documents/options.ts';
import { CORRUPT_RECORD, type recordOptions } from '../../../values/documents/records.ts';
import type { Value } from '../../../values/value.ts';
import type { ScanRequest } from '../../source.ts';
import { contentError } from '../content-errors.ts';
import type { TaskFormatContext } from '../format.ts';
import { type Wanted, wantedBy } from '../spool.ts';

export type ModeOptions = Options<typeof recordOptions>;

/** Which columns of a table a scan parses, and which of those it gives. */
export interface Selection {
  /** The table's columns, without that for corrupt records. */
  readonly columns: readonly Field[];
  /** The places in `columns` of those whose values must fit. */
  readonly parsed: readonly number[];
  /** For each column of the scan, its place in `parsed`, or -1 for the text of a corrupt record. */
  readonly output: readonly number[];
}

function corruptColumnOf(fields: readonly Field[], { columnNameOfCorruptRecord: name = CORRUPT_RECORD }: ModeOptions) {
  const field = fields.find((one) => one.name === name);
  if (!field || field.type.kind === 'string') return field;
  throw new RingsideError(
    'INVALID_CORRUPT_RECORD_TYPE',
    `The column \`${name}\` takes the text of malformed records, so it must be "STRING", not "${sqlTypeName(field.type)}".`,
  );
}

/** Where it matters whether a record is malformed, all of it is judged, so that the rows do not depend on the columns. */
function select(all: readonly Field[], wanted: readonly Field[], options: ModeOptions): Selection {
  const corrupt = corruptColumnOf(all, options);
  const columns = all.filter((field) => field !== corrupt);
  const judgesAll = (options.mode ?? 'PERMISSIVE') !== 'PERMISSIVE' || wanted.some((field) => field === corrupt);
  const parsed = judgesAll ? columns : wanted;
  return {
    columns,
    parsed: parsed.map((field) => columns.indexOf(field)),
    output: wanted.map((field) => parsed.indexOf(field)),
  };
}

export interface RecordScan extends Wanted {
  /** They always name a time zone. */
  readonly options: GivenOptions;
  readonly selection: Selection;
}

export function recordScan(
  all: readonly Field[],
  request: ScanRequest,
  given: GivenOptions,
  options: ModeOptions,
): RecordScan {
  return { ...wantedBy(request), options: given, selection: select(all, request.fields, options) };
}

/** What is wrong with a record. Working that out is left until it is to be shown. */
export interface Fault {
  readonly record: string;
  place(): string;
  problem(): string;
}

/** Gives the row for the parsed values of a record, or nothing if the record is dropped. */
export function rowMaker({ output }: Selection, { mode }: ModeOptions, { task, warnings }: TaskFormatContext) {
  const topic = `Malformed records, ${mode === 'DROPMALFORMED' ? 'dropped' : 'read with NULL for what does not fit'}`;

  return (values: readonly Value[], fault?: Fault): Value[] | undefined => {
    if (fault && mode === 'FAILFAST') {
      throw contentError('MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION', {
        place: fault.place(),
        problem: fault.problem(),
      });
    }
    if (fault) {
      task.metrics.malformedRecords++;
      warnings.add(topic, () => `${fault.place()}: ${fault.problem()}`);
      if (mode === 'DROPMALFORMED') return undefined;
    }
    return output.map((at) => (at < 0 ? fault?.record : values[at]) ?? null);
  };
}
