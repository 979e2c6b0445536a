import { bytes, flag, integer, milliseconds, oneOf, type SettingTable, text, type ValueKind } from './setting.ts';

const SMALLEST_PART_BYTES = 5 * 2 ** 20;
const LARGEST_PART_BYTES = 2 ** 30;

const partSize: ValueKind<number> = {
  expected: 'a size from 5m to 1g',
  parse(value) {
    const size = bytes().parse(value) ?? 0;
    return size >= SMALLEST_PART_BYTES && size <= LARGEST_PART_BYTES ? size : undefined;
  },
};

/** Hadoop's classes for what the SDK's own chain of credentials does anyway. */
const CHAINED_PROVIDER =
  /^(DefaultAWSCredentialsProviderChain|(Default|SimpleAWS|TemporaryAWS|EnvironmentVariable|Profile|InstanceProfile|IAMInstance|Container|WebIdentityToken(File)?)CredentialsProvider)$/;

const credentialsProvider: ValueKind<'chain' | 'anonymous'> = {
  expected: "default, anonymous, or Hadoop's classes for those",
  parse(value) {
    const names = value.split(',').map((name) => name.trim().replace(/.*\./, ''));
    if (names.every((name) => /^anonymous(AWSCredentialsProvider)?$/i.test(name))) return 'anonymous';
    return names.every((name) => name === 'default' || CHAINED_PROVIDER.test(name)) ? 'chain' : undefined;
  },
};

const layoutSettings = {
  'spark.sql.files.maxRecordsPerFile': {
    kind: integer(0),
    default: '0',
    doc: 'The most rows in one file that is written; 0 for no limit.',
  },
  'spark.sql.sources.partitionOverwriteMode': {
    kind: oneOf('STATIC', 'DYNAMIC'),
    default: 'STATIC',
    doc: 'With `DYNAMIC`, an overwrite replaces only the partitions that it writes rows to.',
  },
  'spark.sql.sources.partitionColumnTypeInference.enabled': {
    kind: flag,
    default: 'true',
    doc: 'Whether the columns in the names of folders get the type that fits their values, or stay text.',
  },
  'spark.sql.sources.bucketing.enabled': {
    kind: flag,
    default: 'true',
    doc: "Whether a query uses a table's buckets to skip files and exchanges.",
  },
  'spark.ringside.files.rebalanceWrites': {
    kind: flag,
    default: 'true',
    doc: 'Whether a write joins the rows of small tasks, and cuts those of large ones, to give files of a good size.',
  },
  'spark.ringside.files.targetSize': {
    kind: bytes(),
    default: '128m',
    doc: 'The size of file that a write aims for.',
  },
  'spark.ringside.files.commitTimeout': {
    kind: milliseconds('s'),
    default: '20s',
    doc: 'How long a commit may show no sign of life before another write to that folder undoes or finishes it.',
  },
} as const satisfies SettingTable;

const s3Settings = {
  'spark.hadoop.fs.s3a.endpoint': {
    kind: text,
    doc: "The URL of a server other than Amazon's, such as MinIO or Alluxio's S3 proxy.",
  },
  'spark.hadoop.fs.s3a.endpoint.region': {
    kind: text,
    doc: "If unset, that of the AWS SDK's environment or profile, or else `us-east-1`.",
  },
  'spark.hadoop.fs.s3a.connection.ssl.enabled': {
    kind: flag,
    default: 'true',
    doc: 'Whether an endpoint that has no scheme is reached by HTTPS.',
  },
  'spark.hadoop.fs.s3a.path.style.access': {
    kind: flag,
    default: 'false',
    doc: 'Whether the bucket goes in the path of a request instead of its host name.',
  },
  'spark.hadoop.fs.s3a.aws.credentials.provider': {
    kind: credentialsProvider,
    default: 'default',
    doc: "`default` for the keys below or else the AWS SDK's chain; `anonymous` for a public bucket.",
  },
  'spark.hadoop.fs.s3a.access.key': { kind: text, secret: true, doc: 'The id of an access key.' },
  'spark.hadoop.fs.s3a.secret.key': { kind: text, secret: true, doc: 'Its secret.' },
  'spark.hadoop.fs.s3a.session.token': { kind: text, secret: true, doc: 'For a temporary key, its token.' },
  'spark.hadoop.fs.s3a.multipart.size': {
    kind: partSize,
    default: '16m',
    doc: 'The size of the parts in which a file is uploaded. A task holds three at a time.',
  },
  'spark.hadoop.fs.s3a.paging.maximum': {
    kind: integer(1, 5000),
    default: '1000',
    doc: 'How many keys one request of a listing asks for.',
  },
} as const satisfies SettingTable;

const hdfsSettings = {
  'spark.hadoop.dfs.namenode.http-address': {
    kind: text,
    doc: "Where `hdfs://` paths are reached by WebHDFS: `host:port` or a URL, or several with commas for standby name nodes. If unset, port 9870 of the path's host.",
  },
  'spark.ringside.hdfs.user': {
    kind: text,
    doc: "Whom to act as in HDFS. If unset, `HADOOP_USER_NAME`, or else the name node's guest user.",
  },
  'spark.ringside.hdfs.delegationToken': {
    kind: text,
    secret: true,
    doc: 'For a cluster with Kerberos: a delegation token, as `GETDELEGATIONTOKEN` gives it.',
  },
} as const satisfies SettingTable;

export const storeSettings = {
  ...layoutSettings,
  'spark.ringside.sharedPaths': {
    kind: text,
    static: true,
    doc: 'In a cluster, the folders that all pods share, with `:` between them. The operator sets it from `spec.volumes`.',
  },
  'spark.ringside.stores.cacheSize': {
    kind: bytes(),
    default: '2g',
    static: true,
    doc: 'How much of the files of S3 and HDFS each executor keeps on its local disk; 0 keeps none past its task.',
  },
  'spark.ringside.stores.attempts': {
    kind: integer(1, 100),
    default: '6',
    aliases: ['spark.hadoop.fs.s3a.attempts.maximum'],
    doc: 'How often a request to S3 or HDFS is made before it fails its task.',
  },
  'spark.ringside.stores.timeout': {
    kind: milliseconds('ms'),
    default: '60s',
    aliases: ['spark.hadoop.fs.s3a.connection.timeout'],
    doc: 'How long S3 or HDFS may stay silent during a request.',
  },
  ...s3Settings,
  ...hdfsSettings,
} as const satisfies SettingTable;
