import { oneOf, type SettingTable } from './setting.ts';

/** What functions of collections do. */
export const functionSettings = {
  'spark.sql.mapKeyDedupPolicy': {
    kind: oneOf('EXCEPTION', 'LAST_WIN'),
    default: 'EXCEPTION',
    doc: 'What a function that makes a map does with a repeated key: fail, or keep the last value.',
  },
} as const satisfies SettingTable;
