import { type SettingTable, text } from './setting.ts';

export const storeSettings = {
  'spark.ringside.sharedPaths': {
    kind: text,
    static: true,
    doc: 'In a cluster, the folders that all pods share, with `:` between them. The operator sets it from `spec.volumes`.',
  },
} as const satisfies SettingTable;
