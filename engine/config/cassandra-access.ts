import { flag, oneOf, type SettingTable, text } from './setting.ts';

/** How a job proves who it is to Cassandra, and Cassandra to it. */
export const cassandraAccessSettings = {
  'spark.cassandra.auth.username': { kind: text, doc: 'The role to log in as.' },
  'spark.cassandra.auth.password': { kind: text, secret: true, doc: "The role's password." },
  'spark.cassandra.auth.passwordFile': {
    kind: text,
    doc: 'A file that holds the password instead. A line break at its end is dropped.',
  },
  'spark.cassandra.connection.ssl.enabled': { kind: flag, default: 'false', doc: 'Whether to connect with TLS.' },
  'spark.cassandra.connection.ssl.trustStore.path': {
    kind: text,
    doc: "The authorities to trust, as PEM, JKS or PKCS12. Node's own if none are given.",
  },
  'spark.cassandra.connection.ssl.trustStore.password': { kind: text, secret: true, doc: "That file's password." },
  'spark.cassandra.connection.ssl.trustStore.pem': { kind: text, doc: 'The authorities to trust, as PEM text.' },
  'spark.cassandra.connection.ssl.clientAuth.enabled': {
    kind: flag,
    default: 'false',
    doc: 'Whether to present a client certificate.',
  },
  'spark.cassandra.connection.ssl.keyStore.path': {
    kind: text,
    doc: 'The client certificate with its private key, as PEM, JKS or PKCS12.',
  },
  'spark.cassandra.connection.ssl.keyStore.password': { kind: text, secret: true, doc: "That file's password." },
  'spark.cassandra.connection.ssl.keyStore.pem': {
    kind: text,
    secret: true,
    doc: 'The client certificate with its private key, as PEM text.',
  },
  'spark.cassandra.connection.ssl.serverNames': {
    kind: text,
    doc: "Names, separated by commas. A node's certificate must have one, or the node's address. Default: the contact points.",
  },
  'spark.cassandra.connection.ssl.verifyName': {
    kind: flag,
    default: 'true',
    doc: 'With `false`, any certificate from a trusted authority will do.',
  },
  'spark.cassandra.connection.ssl.protocol': {
    kind: oneOf('TLS', 'TLSv1.2', 'TLSv1.3'),
    default: 'TLS',
    doc: 'The oldest version to accept. `TLS` is 1.2.',
  },
} as const satisfies SettingTable;
