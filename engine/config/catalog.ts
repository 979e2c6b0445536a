import { flag, type SettingTable, text } from './setting.ts';

export const DATABASE_SETTING = 'spark.sql.catalog.spark_catalog.defaultDatabase';

export const catalogSettings = {
  'spark.sql.warehouse.dir': {
    kind: text,
    default: 'spark-warehouse',
    static: true,
    doc: 'The folder that holds tables and their catalog. It is made when it is first written to.',
  },
  'spark.sql.variable.substitute': {
    kind: flag,
    default: 'true',
    doc: 'Whether `${key}` in a statement is replaced by the value of that setting, even inside a string.',
  },
  [DATABASE_SETTING]: {
    kind: text,
    default: 'default',
    static: true,
    doc: 'The database that a session starts in.',
  },
} as const satisfies SettingTable;
