import { flag, oneOf, type SettingTable } from './setting.ts';

/** What types, casts and operators mean. */
export const dialectSettings = {
  'spark.sql.ansi.enabled': {
    kind: flag,
    default: 'true',
    doc: 'When false, bad input gives NULL, integers wrap around, and types convert as they did before Spark 4.',
  },
  'spark.sql.decimalOperations.allowPrecisionLoss': {
    kind: flag,
    default: 'true',
    doc: 'When a decimal result needs over 38 digits, true rounds its fraction; false keeps it, and large values overflow.',
  },
  'spark.sql.timestampType': {
    kind: oneOf('TIMESTAMP_LTZ', 'TIMESTAMP_NTZ'),
    default: 'TIMESTAMP_LTZ',
    doc: 'What the word TIMESTAMP means, and what functions that make a timestamp give.',
  },
  'spark.sql.timeType.enabled': {
    kind: oneOf('true'),
    default: 'true',
    doc: 'The TIME type is always on. Spark needs this setting for it, so a job for both engines can have it.',
  },
} as const satisfies SettingTable;
