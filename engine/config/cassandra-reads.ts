import { bytes, flag, integer, milliseconds, oneOf, type SettingTable, type ValueKind } from './setting.ts';

const inexactType = oneOf('decimal', 'varint', 'timestamp', 'date');

const inexactTypes: ValueKind<readonly string[]> = {
  expected: 'some of decimal, varint, timestamp and date, between commas',
  parse(value) {
    const kinds = value.split(',').flatMap((name) => (name.trim() ? [inexactType.parse(name)] : []));
    return kinds.every((kind) => kind !== undefined) ? kinds : undefined;
  },
};

const ratio: ValueKind<number> = {
  expected: 'a number of 0 or more',
  parse: (value) => (value.trim() !== '' && Number(value) >= 0 ? Number(value) : undefined),
};

/** How reads of Cassandra are planned. The aliases with no prefix are spark-cassandra-connector's options. */
export const cassandraReadSettings = {
  'spark.cassandra.exactTypes': {
    kind: inexactTypes,
    default: '',
    aliases: ['exactTypes'],
    doc: 'CQL types to read and write in a form that holds every value: `decimal`, `varint`, `timestamp`, `date`.',
  },
  'spark.cassandra.input.split.count': {
    kind: integer(1, 1_000_000),
    aliases: ['splitCount'],
    doc: 'About how many splits a read has, whatever the size of the table.',
  },
  'spark.cassandra.table.size.in.bytes': {
    kind: bytes(),
    doc: "The size of a table, in place of Cassandra's estimate.",
  },
  'spark.cassandra.input.retry.deadline': {
    kind: milliseconds('ms'),
    default: '5min',
    doc: 'A page that has failed for this long is not asked for again.',
  },
  'spark.cassandra.concurrent.reads': {
    kind: integer(1, 65_536),
    default: '512',
    aliases: ['spark.cassandra.input.concurrent.reads'],
    doc: 'The most keys that one task is looking up at once.',
  },
  'spark.cassandra.sql.pushdown': {
    kind: flag,
    default: 'true',
    aliases: ['pushdown'],
    doc: 'Whether filters are given to Cassandra.',
  },
  'spark.cassandra.sql.directJoinSetting': {
    kind: oneOf('on', 'off', 'auto'),
    default: 'auto',
    aliases: ['directJoinSetting'],
    doc: "Whether a join on a table's partition key looks its keys up. `auto` goes by their number.",
  },
  'spark.cassandra.sql.directJoinSizeRatio': {
    kind: ratio,
    default: '0.9',
    aliases: ['directJoinSizeRatio'],
    doc: 'With `auto`, keys are looked up if that costs less than this share of a scan.',
  },
  'spark.cassandra.sql.inClauseToJoinConversionThreshold': {
    kind: integer(0),
    default: '2500',
    aliases: ['spark.sql.dse.inClauseToJoinConversionThreshold'],
    doc: 'From this many clustering values, IN becomes look-ups by key; 0 for never. Partition keys always do.',
  },
  'spark.cassandra.sql.inClauseToFullScanConversionThreshold': {
    kind: integer(1),
    default: '1000000',
    aliases: ['spark.sql.dse.inClauseToFullScanConversionThreshold'],
    doc: 'From this many combinations of keys, IN becomes a scan.',
  },
} as const satisfies SettingTable;
