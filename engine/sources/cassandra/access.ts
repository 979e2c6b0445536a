/** Turns the settings of access, and the files that they name, into what a client connects with. */
import { readFile } from 'node:fs/promises';

import type { JksResult } from 'jks-js';

import type { Settings } from '../../config/settings.ts';
import { messageOf, RingsideError } from '../../errors/error.ts';
import type { RingAddress } from './client.ts';
import { cassandraError } from './errors.ts';
import { type Tls, tlsError } from './tls.ts';

const SSL = 'spark.cassandra.connection.ssl';
const JKS_MAGIC = Buffer.from('feedfeed', 'hex');

function refuse(problem: string): never {
  throw cassandraError('CASSANDRA_INVALID_OPTION', { problem });
}

/** The message leaves the path out, in case a secret was given in its place. */
function read(path: string, setting: string): Promise<Buffer> {
  return readFile(path).catch((error: unknown) => {
    const { code } = error as NodeJS.ErrnoException;
    throw new RingsideError('FAILED_READ_FILE', `Cannot read the file that ${setting} names (${code}).`);
  });
}

export async function credentialsOf(settings: Settings): Promise<RingAddress['credentials']> {
  const fileSetting = 'spark.cassandra.auth.passwordFile';
  const username = settings.get('spark.cassandra.auth.username');
  const given = settings.get('spark.cassandra.auth.password');
  const file = settings.get(fileSetting);
  if (given !== undefined && file !== undefined)
    refuse(`takes spark.cassandra.auth.password or ${fileSetting}, not both`);

  const password = file === undefined ? given : (await read(file, fileSetting)).toString().replace(/\r?\n$/, '');
  if (username === undefined && password === undefined) return undefined;
  if (username !== undefined && password !== undefined) return { username, password };
  return refuse('needs both spark.cassandra.auth.username and a password, or neither');
}

interface Store {
  readonly setting: string;
  readonly bytes: Buffer;
  readonly password: string | undefined;
}

async function storeOf(name: 'trustStore' | 'keyStore', settings: Settings): Promise<Store | undefined> {
  const setting = `${SSL}.${name}` as const;
  const [path, pem] = [settings.get(`${setting}.path`), settings.get(`${setting}.pem`)];
  if (path !== undefined && pem !== undefined) refuse(`takes ${setting}.path or ${setting}.pem, not both`);

  const bytes = path === undefined ? pem !== undefined && Buffer.from(pem) : await read(path, `${setting}.path`);
  return bytes ? { setting, bytes, password: settings.get(`${setting}.password`) } : undefined;
}

function isPem({ bytes }: Store): boolean {
  return bytes.includes('-----BEGIN ');
}

async function entriesOf({ setting, bytes, password = '' }: Store): Promise<JksResult[string][]> {
  const { default: jks } = await import('jks-js');
  try {
    return Object.values(jks.toPem(bytes, password));
  } catch (error) {
    throw tlsError(`Cannot open ${setting} as PEM, JKS or PKCS12. Is its password right? (${messageOf(error)})`);
  }
}

async function authoritiesIn(store: Store): Promise<string> {
  if (isPem(store)) return store.bytes.toString();
  return (await entriesOf(store)).map(({ ca, cert }) => ca ?? cert).join('\n');
}

async function identityIn(store: Store): Promise<Partial<Tls>> {
  const { setting, bytes, password: passphrase } = store;
  if (isPem(store)) return { cert: bytes, key: bytes, passphrase };
  if (!bytes.subarray(0, JKS_MAGIC.length).equals(JKS_MAGIC)) return { pfx: bytes, passphrase };

  const [identity, ...others] = (await entriesOf(store)).filter(({ key }) => key !== undefined);
  if (!identity || others.length > 0) throw tlsError(`${setting} must hold exactly one private key.`);
  return { cert: identity.cert, key: identity.key };
}

/** A store that is given without its switch is refused: its user believes that the connection is protected. */
export async function tlsOf(settings: Settings, contactHosts: readonly string[]): Promise<Tls | undefined> {
  const [trusted, own] = await Promise.all([storeOf('trustStore', settings), storeOf('keyStore', settings)]);
  if (settings.get(`${SSL}.clientAuth.enabled`) !== (own !== undefined)) {
    refuse(`needs both ${SSL}.clientAuth.enabled=true and a keyStore, or neither`);
  }
  if (!settings.get(`${SSL}.enabled`)) {
    const given = trusted ?? own;
    return given && refuse(`was given ${given.setting}, which needs ${SSL}.enabled=true`);
  }

  const names = settings.get(`${SSL}.serverNames`)?.split(',') ?? contactHosts;
  return {
    ca: trusted && (await authoritiesIn(trusted)),
    ...(own && (await identityIn(own))),
    minVersion: settings.get(`${SSL}.protocol`) === 'TLSv1.3' ? 'TLSv1.3' : 'TLSv1.2',
    serverNames: settings.get(`${SSL}.verifyName`) ? names.map((name) => name.trim()) : undefined,
  };
}
