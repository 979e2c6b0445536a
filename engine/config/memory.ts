import { bytes, fraction, milliseconds, oneOf, type SettingTable, text, type ValueKind } from './setting.ts';

const share: ValueKind<number> = {
  expected: 'a number from 0 to 1',
  parse: (value) => (/^\s*0(\.0*)?\s*$/.test(value) ? 0 : fraction.parse(value)),
};

export const storageLevelNames = [
  'NONE',
  'DISK_ONLY',
  'DISK_ONLY_2',
  'MEMORY_ONLY',
  'MEMORY_ONLY_2',
  'MEMORY_ONLY_SER',
  'MEMORY_ONLY_SER_2',
  'MEMORY_AND_DISK',
  'MEMORY_AND_DISK_2',
  'MEMORY_AND_DISK_SER',
  'MEMORY_AND_DISK_SER_2',
  'OFF_HEAP',
] as const;

export type StorageLevelName = (typeof storageLevelNames)[number];

export const memorySettings = {
  'spark.memory.fraction': {
    kind: fraction,
    default: '0.6',
    static: true,
    doc: "The share of an executor's memory, less a reserve of 300 MB, that execution and the cache have together.",
  },
  'spark.memory.storageFraction': {
    kind: share,
    default: '0.5',
    static: true,
    doc: 'The share of that memory within which cached blocks are safe from eviction by execution.',
  },
  'spark.sql.defaultCacheStorageLevel': {
    kind: oneOf(...storageLevelNames),
    default: 'MEMORY_AND_DISK',
    doc: "The storage level of a DataFrame's `cache` and of `CACHE TABLE`.",
  },
  'spark.broadcast.maxSize': {
    kind: bytes(),
    doc: "The largest broadcast variable, serialized. If unset, a quarter of an executor's memory for each of its cores.",
  },
  'spark.checkpoint.dir': { kind: text, doc: 'Where `checkpoint` writes, until `setCheckpointDir` is called.' },
  'spark.cleaner.periodicGC.interval': {
    kind: milliseconds('s'),
    default: '30min',
    static: true,
    doc: 'How often the driver looks for shuffles, broadcasts and blocks that the program can no longer reach.',
  },
} as const satisfies SettingTable;
