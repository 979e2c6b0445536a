import { bytes, integer, orOff, type SettingTable } from './setting.ts';

/** The limits on what is inside a file. */
export const formatSettings = {
  'spark.ringside.files.maxRecordBytes': {
    kind: bytes(),
    default: '32m',
    doc: 'The longest record of CSV, JSON or text that is read.',
  },
  'spark.ringside.files.maxCompressionRatio': {
    kind: orOff(integer(1)),
    default: '500',
    doc: 'How many times its stored size a compressed file other than Parquet may grow to, once it has passed 128 MiB.',
  },
} as const satisfies SettingTable;
