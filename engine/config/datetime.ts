import { type SettingTable, timeZone } from './setting.ts';

export const datetimeSettings = {
  'spark.sql.session.timeZone': {
    kind: timeZone,
    doc: "The zone in which timestamps are read and shown. The driver's own if unset.",
  },
} as const satisfies SettingTable;
