/** A ring of its own that asks for TLS, a client certificate and a password, and whose nodes change their addresses. */
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { Client, type ClientOptions } from 'cassandra-driver';

import { Session } from '../../../engine/api/index.ts';
import { defaults, ringWith } from '../../../operator/controllers/job/job.fixture.ts';
import { decide } from '../../../operator/controllers/ring/decide.ts';
import { observe } from '../../../operator/controllers/ring/observe.ts';
import { metadataOf, podOn, serviceOf } from '../../../operator/controllers/ring/ring.fixture.ts';
import { slow } from '../../sampling.ts';
import { makeCertificates } from '../../testbed/cassandra/certificates.ts';
import { LoopbackRing } from '../../testbed/loopback-ring.ts';
import { scratchFolder } from '../scratch.ts';
import { resolveEveryNameTo } from './names.fixture.ts';

const NODES = ['127.0.43.1', '127.0.43.2'];
const NAME = 'cassandra.test';
const PASSWORD = 'role-Zq81 $(x)';
const STORE_PASSWORD = 'store-Kv27';
const ROWS = 50;
const STARTING_MS = 400_000;

const { root, path, file } = scratchFolder();
const text = (name: string) => readFileSync(path(name), 'utf8');

const superuser: ClientOptions = {
  credentials: { username: 'cassandra', password: 'cassandra' },
  protocolOptions: { maxVersion: 4 },
};
const ring = new LoopbackRing({
  name: 'guarded-ring',
  addresses: NODES,
  firstJmxPort: 17299,
  javaOptions: [
    '-Xmx512m',
    '-XX:TieredStopAtLevel=1',
    '-Dcassandra.superuser_setup_delay_ms=0',
    '-Dcassandra.auth_bcrypt_gensalt_log2_rounds=4',
  ],
  settings: {
    authenticator: 'PasswordAuthenticator',
    // The nodes are killed, and must not forget what they were just told.
    commitlog_sync: 'batch',
    commitlog_sync_period: undefined,
    client_encryption_options: {
      enabled: true,
      optional: false,
      require_client_auth: true,
      keystore: path('node.p12'),
      keystore_password: STORE_PASSWORD,
      truststore: path('trust.jks'),
      truststore_password: STORE_PASSWORD,
    },
  },
  access: superuser,
});
resolveEveryNameTo(() => ring.addresses);

type Changes = Record<string, string | undefined>;

function access(changes: Changes = {}): Record<string, string> {
  const settings = Object.entries({
    'connection.host': NAME,
    'connection.reconnectionDelayMS.max': '1000',
    'auth.username': 'analyst',
    'auth.password': PASSWORD,
    'ssl.enabled': 'true',
    'ssl.trustStore.path': path('ca.crt'),
    'ssl.clientAuth.enabled': 'true',
    'ssl.keyStore.path': path('client.pem'),
    ...changes,
  });
  return Object.fromEntries(
    settings.flatMap(([key, value]) =>
      value === undefined ? [] : [[`spark.cassandra.${key.replace(/^ssl/, 'connection.ssl')}`, value]],
    ),
  );
}

let spark: Session;

const load = (changes?: Changes) =>
  spark.read
    .format('cassandra')
    .options({ keyspace: 'vault', table: 'items', ...access(changes) })
    .load();
const count = async (changes?: Changes) => (await load(changes)).count();

function expectNoSecretIn(shown: string): void {
  for (const secret of [PASSWORD, STORE_PASSWORD, text('client.key').split('\n')[3]!])
    expect(shown).not.toContain(secret);
}

beforeAll(async () => {
  await makeCertificates(root, NAME, STORE_PASSWORD);
  superuser.sslOptions = { cert: text('client.crt'), key: text('client.key') };
  await ring.start();

  const client = new Client({ ...superuser, contactPoints: ring.contactPoints, localDataCenter: ring.datacenter });
  try {
    await client.execute(`CREATE ROLE analyst WITH LOGIN = true AND PASSWORD = '${PASSWORD}'`);
    await client.execute(
      "CREATE KEYSPACE vault WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}",
    );
    await client.execute('CREATE TABLE vault.items (id int PRIMARY KEY)');
    for (let id = 0; id < ROWS; id++) await client.execute(`INSERT INTO vault.items (id) VALUES (${id})`);
  } finally {
    await client.shutdown();
  }
  spark = await Session.builder().master('local[2]').getOrCreate();
}, STARTING_MS);

afterAll(async () => {
  await spark?.stop();
  await ring.stop();
});

const stores = (extension: string) => ({
  'ssl.trustStore.path': path(`trust.${extension}`),
  'ssl.trustStore.password': STORE_PASSWORD,
  'ssl.keyStore.path': path(`client.${extension}`),
  'ssl.keyStore.password': STORE_PASSWORD,
});
const asText = () => ({
  'ssl.trustStore.path': undefined,
  'ssl.trustStore.pem': text('ca.crt'),
  'ssl.keyStore.path': undefined,
  'ssl.keyStore.pem': text('client.pem'),
});
const byAddress = { 'connection.host': NODES[0] };

it.each<[string, () => Changes]>([
  ['PEM files', () => ({})],
  ['PEM text', asText],
  ['JKS stores', () => stores('jks')],
  ['PKCS12 stores', () => stores('p12')],
  ['a password in a file', () => ({ 'auth.password': undefined, 'auth.passwordFile': file('pw', `${PASSWORD}\r\n`) })],
  ['an address and the name to expect', () => ({ ...byAddress, 'ssl.serverNames': `other, ${NAME}` })],
  ['an address and no check of the name', () => ({ ...byAddress, 'ssl.verifyName': 'false' })],
])('reads with %s', async (_how, changes) => {
  expect(await count(changes())).toBe(ROWS);
});

const noClient = { 'ssl.clientAuth.enabled': 'false', 'ssl.keyStore.path': undefined };

it.each<[string, RegExp, Changes]>([
  ['a wrong password', /LOGIN_REFUSED.*analyst/, { 'auth.password': `${PASSWORD}!` }],
  ['no password', /LOGIN_REFUSED.*none were given/, { 'auth.username': undefined, 'auth.password': undefined }],
  ['a node from another authority', /TLS_FAILED.*certificate/, { 'ssl.trustStore.path': path('stranger.crt') }],
  ['a node that no public authority knows', /TLS_FAILED.*certificate/, { 'ssl.trustStore.path': undefined }],
  ['a node of another name', /TLS_FAILED.*is for DNS:cassandra\.test, and not for 127\.0\.43\.1/, byAddress],
  ['no client certificate', /TLS_FAILED.*client certificate/, noClient],
  ['a client from another authority', /TLS_FAILED.*client certificate/, { 'ssl.keyStore.path': path('stranger.pem') }],
  ['no TLS', /UNREACHABLE.*may require TLS/, { ...noClient, 'ssl.enabled': 'false', 'ssl.trustStore.path': undefined }],
  ['stores without the switch', /needs spark.cassandra.connection.ssl.enabled=true/, { 'ssl.enabled': undefined }],
  ['a wrong password for JKS', /keyStore.*Is its password right/, { ...stores('jks'), 'ssl.keyStore.password': 'no' }],
  ['a wrong password for PKCS12', /its password is wrong/, { ...stores('p12'), 'ssl.keyStore.password': 'no' }],
  ['a trust store with no certificate', /hold no certificate/, { 'ssl.trustStore.path': path('client.key') }],
  [
    'a file that is not there',
    /passwordFile names \(ENOENT/,
    { 'auth.password': undefined, 'auth.passwordFile': PASSWORD },
  ],
])('says what is wrong with %s, and shows no secret', async (_what, expected, changes) => {
  const shown = await count(changes).then(String, (error: Error) => `${error.stack} ${JSON.stringify(error)}`);
  expect(shown).toMatch(expected);
  expectNoSecretIn(shown);
});

it("lets the operator read the ring at its pods' addresses, with what it finds in Secrets", async () => {
  const secrets: Record<string, Record<string, string>> = {
    login: { username: 'analyst', password: PASSWORD },
    authority: { 'ca.crt': text('ca.crt') },
    analytics: { 'tls.crt': text('client.crt'), 'tls.key': text('client.key') },
  };
  const encoded = (name: string) => Object.entries(secrets[name] ?? {}).map(([key, value]) => [key, btoa(value)]);
  const api = {
    get: async ({ kind }, { name }) =>
      kind === 'Service'
        ? serviceOf({ selector: { app: 'db' } })
        : { metadata: metadataOf(name), data: Object.fromEntries(encoded(name)) },
    list: async ({ kind }) =>
      kind === 'Pod' ? NODES.map((address, index) => podOn(index, `db-${index}`, address)) : [],
  };
  const statusWith = async (more: object) => {
    const tls = { ca: { secret: 'authority' }, client: { secret: 'analytics' }, ...more };
    const resource = ringWith({}, { tls });
    return decide(resource, await observe(api as never, resource, undefined, defaults), Date.now());
  };

  const statuses = [
    await statusWith({ serverNames: [NAME] }),
    await statusWith({}),
    await statusWith({ ca: { secret: 'login' } }),
  ];
  expect(statuses).toMatchObject([
    { reason: 'Adopted', size: NODES.length },
    { reason: 'Unreachable', message: expect.stringContaining('or cassandra.data.svc.cluster.local or') },
    { reason: 'SecretNotFound', message: expect.stringContaining('no key "ca.crt" (spec.tls.ca.key)') },
  ]);
  expectNoSecretIn(JSON.stringify(statuses));
});

it('hands the secrets to executors, and shows them in no setting, plan, description or log', () => {
  const settings = access({
    ...asText(),
    ...byAddress,
    'ssl.serverNames': NAME,
    'ssl.keyStore.password': STORE_PASSWORD,
  });
  const options = `keyspace 'vault', table 'items', \`spark.cassandra.auth.password\` '${PASSWORD}'`;
  const statements = [
    `CREATE TEMP VIEW items USING cassandra OPTIONS (${options})`,
    "SELECT concat('rows: ', count(*)) FROM items",
    'SET',
    'SET -v',
    'SET spark.cassandra.connection.ssl.keyStore.pem',
    'EXPLAIN EXTENDED SELECT * FROM items',
    'DESCRIBE EXTENDED items',
    'INSERT INTO items VALUES (NULL)',
  ];
  const command = fileURLToPath(new URL('../../../bin/ringside.js', import.meta.url));
  const flags = Object.entries(settings).flatMap((setting) => ['--conf', setting.join('=')]);
  const args = ['sql', '--master', 'local-cluster[1,1,512]', '--format', 'json', ...flags, '-e', statements.join(';')];

  const { stdout, stderr } = spawnSync(process.execPath, [command, ...args], { encoding: 'utf8', timeout: 50_000 });
  expect(stderr).toContain('CASSANDRA_VALUE_NOT_WRITABLE');
  expect(stdout).toContain(`rows: ${ROWS}`);
  expect(stdout).toContain('keyStore.pem');
  expectNoSecretIn(stdout + stderr);
});

describe('nodes that come back with new addresses', () => {
  const move = async (nodes: string[], subnet: number) => {
    for (const node of nodes) await ring.killNode(node, node.replace('.43.', `.${subnet}.`));
    await ring.restartNodes();
  };

  // With one replica of each row, the count needs every node.
  slow(
    'are found through the others',
    async () => {
      expect(await count()).toBe(ROWS);
      await move(NODES.slice(1), 44);
      expect(await count()).toBe(ROWS);
    },
    STARTING_MS,
  );

  slow(
    'are found through DNS when all of them have moved',
    async () => {
      const frame = await load();
      expect(await frame.count()).toBe(ROWS);
      await move(NODES, 45);
      expect(await frame.count()).toBe(ROWS);
    },
    STARTING_MS,
  );
});
