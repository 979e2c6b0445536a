import { flag, integer, type SettingTable } from './setting.ts';

export const uiSettings = {
  'spark.ui.enabled': { kind: flag, default: 'true', static: true, doc: 'Whether the driver serves its web UI.' },
  'spark.ui.port': {
    kind: integer(0, 65_535),
    default: '4040',
    static: true,
    doc: "The web UI's port on 127.0.0.1, or 0 for any free one. A driver's pod always uses 4040.",
  },
  'spark.port.maxRetries': {
    kind: integer(0, 1000),
    default: '16',
    static: true,
    doc: "How many of the following ports are tried when the web UI's is taken.",
  },
} as const satisfies SettingTable;
