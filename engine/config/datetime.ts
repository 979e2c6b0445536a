import { findZone } from '../values/zone.ts';
import type { SettingTable, ValueKind } from './setting.ts';

const timeZone: ValueKind<string> = {
  expected: 'a region such as Europe/Paris, an offset such as +08:00, or UTC',
  parse: (value) => findZone(value) && value,
};

export const datetimeSettings = {
  'spark.sql.session.timeZone': {
    kind: timeZone,
    doc: "The zone in which timestamps are read and shown. The driver's own if unset.",
  },
} as const satisfies SettingTable;
