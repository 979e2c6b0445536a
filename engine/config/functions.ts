import type { SettingTable } from './setting.ts';

/** What functions of collections do. */
export const functionSettings = {} as const satisfies SettingTable;
