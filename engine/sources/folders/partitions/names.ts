/** The folders of partitions, `column=value`, spelled as Hive and Spark spell them. */
import { isUtf8 } from 'node:buffer';

import { folderError } from '../errors.ts';

const NULL_NAME = '__HIVE_DEFAULT_PARTITION__';
/** The limit of most file systems, and of HDFS. */
const LONGEST_NAME_BYTES = 255;

// eslint-disable-next-line no-control-regex
const SPECIAL = /[\x00-\x1f"#%'*/:=?\\\x7f{[\]^]/g;

export interface PartitionName {
  readonly column: string;
  readonly text: string | null;
}

function percentCoded(character: string): string {
  return `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
}

/** Spark escapes only ASCII. Other writers, such as pyarrow, escape each byte of UTF-8. */
function unescaped(name: string): string {
  return name.replace(/(?:%[\da-f]{2})+/gi, (run) => {
    const bytes = Buffer.from(run.replaceAll('%', ''), 'hex');
    return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
  });
}

/** As in Spark, empty text is stored as NULL. A leading dot would hide the folder. */
export function folderName({ column, text }: PartitionName): string {
  const value = text === null || text === '' ? NULL_NAME : text.replace(SPECIAL, percentCoded);
  const name = `${column.replace(SPECIAL, percentCoded).replace(/^\./, percentCoded)}=${value}`;
  if (Buffer.byteLength(name) <= LONGEST_NAME_BYTES) return name;
  throw folderError('PARTITION_NAME_TOO_LONG', { start: name.slice(0, 40), longest: LONGEST_NAME_BYTES });
}

export function parseFolderName(name: string): PartitionName | undefined {
  const sign = name.indexOf('=');
  if (sign < 1) return undefined;
  const value = name.slice(sign + 1);
  return {
    column: unescaped(name.slice(0, sign)),
    text: value === NULL_NAME || value === '' ? null : unescaped(value),
  };
}
