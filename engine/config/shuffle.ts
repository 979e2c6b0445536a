import { bytes, flag, integer, milliseconds, oneOf, type SettingTable } from './setting.ts';

export const shuffleSettings = {
  'spark.shuffle.compress': {
    kind: flag,
    doc: "Whether shuffle output is compressed. If unset, an RDD's is and a query's is not.",
  },
  'spark.shuffle.spill.compress': { kind: flag, default: 'true', doc: 'Whether what an RDD spills is compressed.' },
  'spark.rdd.compress': { kind: flag, default: 'false', doc: "Whether an RDD's serialized blocks are compressed." },
  'spark.io.compression.codec': { kind: oneOf('lz4', 'zstd'), default: 'lz4', doc: 'How those three are compressed.' },
  'spark.shuffle.checksum.enabled': {
    kind: flag,
    default: 'true',
    doc: 'Whether shuffle output has checksums. A block that fails its check is computed again.',
  },
  'spark.shuffle.file.buffer': {
    kind: bytes('k'),
    default: '32k',
    doc: "How much of an RDD's output is gathered for one partition before it is compressed and written.",
  },
  'spark.shuffle.sort.bypassMergeThreshold': {
    kind: integer(0),
    default: '200',
    doc: "Up to this many partitions, an RDD's map task keeps a buffer for each. With more, it sorts serialized records.",
  },
  'spark.shuffle.service.index.cache.size': {
    kind: bytes(),
    default: '16m',
    static: true,
    doc: 'How much of its shuffle indexes an executor keeps in memory.',
  },
  'spark.reducer.maxSizeInFlight': {
    kind: bytes('m'),
    default: '4m',
    doc: 'The most bytes that one task has asked for and not yet used. More suits a slow network, and costs CPU in garbage collection.',
  },
  'spark.shuffle.io.maxRetries': {
    kind: integer(0),
    default: '3',
    doc: 'How often a fetch whose connection failed is tried again, while the driver still counts on that executor.',
  },
  'spark.shuffle.io.retryWait': {
    kind: milliseconds('s'),
    default: '1s',
    doc: 'The pause before each of those tries.',
  },
} as const satisfies SettingTable;
