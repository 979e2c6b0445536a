import { integer, type SettingTable, text } from './setting.ts';

/** Keys and defaults are those of spark-cassandra-connector. */
export const cassandraSettings = {
  'spark.cassandra.connection.host': {
    kind: text,
    default: 'localhost',
    doc: 'Contact points, separated by commas, each with an optional `:port`.',
  },
  'spark.cassandra.connection.port': { kind: integer(1, 65_535), default: '9042', doc: 'The CQL port.' },
  'spark.cassandra.connection.localDC': {
    kind: text,
    aliases: ['spark.cassandra.connection.local_dc'],
    doc: 'The datacenter to use. That of the contact points if unset.',
  },
  'spark.cassandra.auth.username': { kind: text, doc: 'The role to log in as.' },
  'spark.cassandra.auth.password': { kind: text, secret: true, doc: "The role's password." },
} as const satisfies SettingTable;
