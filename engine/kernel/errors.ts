import { messageOf, RingsideError } from '../errors/error.ts';
import { decodeRaised } from '../functions/sql-text.ts';

interface Translation {
  readonly pattern: RegExp;
  readonly condition: string;
  /** `$1` and so on are the pattern's groups. */
  readonly message: string;
  readonly transient?: true;
}

const translations: readonly Translation[] = [
  {
    pattern: /Overflow in \w+ of DECIMAL|Could not cast value \S+ to DECIMAL|Casting value "\S+" to type DECIMAL/,
    condition: 'NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION',
    message: 'A result has too many digits for its decimal type.',
  },
  {
    pattern: /Overflow in \w+ of INT(?:8|16) \((.*)\)/,
    condition: 'BINARY_ARITHMETIC_OVERFLOW',
    message: '$1 overflows. Cast an operand to a wider type.',
  },
  {
    pattern: /Overflow in \w+ of INT\d+ \((.*)\)/,
    condition: 'ARITHMETIC_OVERFLOW',
    message: '$1 overflows. Cast an operand to a wider type.',
  },
  {
    pattern: /Overflow (?:in|on) |Failed to cast decimal value/,
    condition: 'ARITHMETIC_OVERFLOW',
    message: 'A result overflows its type. Cast an operand to a wider type.',
  },
  {
    pattern: /^(?:Conversion|Out of Range) Error: .*(?:date|timestamp|with value \d+-\d\d-\d\d)/i,
    condition: 'DATETIME_OVERFLOW',
    message: 'A date or a timestamp is out of range.',
  },
  { pattern: /Map keys can not be NULL/, condition: 'NULL_MAP_KEY', message: 'A key of a map is NULL.' },
  { pattern: /Map keys must be unique/, condition: 'DUPLICATED_MAP_KEY', message: 'A map has the same key twice.' },
  {
    pattern: /Like pattern must not end with escape/,
    condition: 'INVALID_FORMAT.ESC_AT_THE_END',
    message: 'A LIKE pattern ends with the escape character.',
  },
  {
    pattern: /No space left on device|max_temp_directory_size/,
    condition: 'DISK_FULL',
    message: 'A disk is full. For shuffle and spill, raise spec.shuffle.size or move spark.local.dir.',
    transient: true,
  },
  {
    pattern: /^Out of Memory Error/,
    condition: 'UNABLE_TO_ACQUIRE_MEMORY',
    message: 'A task ran out of memory. Give executors more, or raise spark.sql.shuffle.partitions.',
  },
  {
    pattern: /(?:No magic bytes found at end of file|File) '(.*?)'(?: too small to be a Parquet file|$)/m,
    condition: 'FAILED_READ_FILE.CANNOT_READ_FILE_FOOTER',
    message: '$1 is not a Parquet file, or is cut short.',
  },
  {
    pattern: /No files found that match the pattern "(.*)"/,
    condition: 'FAILED_READ_FILE.FILE_NOT_EXIST',
    message: '$1 does not exist where the task ran.',
  },
  {
    pattern: /Failed to read file "(.*?)": Unsupported compression codec "(\w+)"/,
    condition: 'UNSUPPORTED_FEATURE',
    message: 'The compression $2, which $1 has, is not supported.',
  },
  {
    pattern: /^Invalid Error: (\w+) encoding is only supported for/,
    condition: 'UNSUPPORTED_FEATURE',
    message: 'The Parquet encoding $1 is not supported for the type of a column that the query reads.',
  },
  {
    pattern: /MAP_KEY_VALUE requires two children/,
    condition: 'UNSUPPORTED_FEATURE',
    message: 'A Parquet map that has keys and no values is not supported.',
  },
  {
    pattern: /Failed to read (?:Parquet )?file ["'](.*?)["']: (.*)/,
    condition: 'FAILED_READ_FILE.NO_HINT',
    message: 'Cannot read $1: $2',
  },
  { pattern: /^IO Error: (.*)/, condition: 'FAILED_FILE_ACCESS', message: '$1', transient: true },
];

/** The kernel's failure in the user's terms. Its own messages quote generated SQL, so they are kept only as the cause. */
export function translateError(error: unknown): RingsideError {
  const text = messageOf(error);
  const raised = decodeRaised(text);
  if (raised) return new RingsideError(raised.condition, raised.message);

  for (const { pattern, condition, message, transient } of translations) {
    const groups = pattern.exec(text);
    const filled = () => message.replace(/\$(\d)/g, (_mark, index: string) => groups?.[Number(index)] ?? '');
    if (groups) return new RingsideError(condition, filled(), { transient, cause: error });
  }
  const [, kind = 'Unknown'] = /^([A-Za-z ]+) Error:/.exec(text) ?? [];
  const message = `The query failed in a way that Ringside does not expect (${kind.toLowerCase()} error). Please report it.`;
  return new RingsideError('INTERNAL_ERROR', message, { cause: error });
}

export function isOverflow(error: unknown): boolean {
  return error instanceof RingsideError && /^(NUMERIC_VALUE_OUT_OF_RANGE|ARITHMETIC_OVERFLOW)/.test(error.condition);
}
