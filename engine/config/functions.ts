import { flag, oneOf, type SettingTable } from './setting.ts';

/** What functions of collections do. */
export const functionSettings = {
  'spark.sql.mapKeyDedupPolicy': {
    kind: oneOf('EXCEPTION', 'LAST_WIN'),
    default: 'EXCEPTION',
    doc: 'What a function that makes a map does with a repeated key: fail, or keep the last value.',
  },
  'spark.sql.legacy.negativeIndexInArrayInsert': {
    kind: flag,
    default: 'false',
    doc: 'Whether `array_insert` at -1 puts the item before the last element, and not after it.',
  },
  'spark.sql.legacy.sizeOfNull': {
    kind: flag,
    default: 'true',
    doc: 'Whether the `size` of NULL is -1 when ANSI mode is off. In ANSI mode it is always NULL.',
  },
} as const satisfies SettingTable;
