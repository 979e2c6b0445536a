import { S3Client, type S3ClientConfig } from '@aws-sdk/client-s3';

import type { Settings } from '../../config/settings.ts';
import { messageOf, present, RingsideError } from '../../errors/error.ts';
import { storeError } from '../errors.ts';
import { remoteParts } from '../urls.ts';

const FALLBACK_REGION = 'us-east-1';
const LONGEST_CONNECT_MS = 5000;

const advice = new Map([
  [
    'CredentialsProviderError',
    'Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or spark.hadoop.fs.s3a.access.key and secret.key.',
  ],
  ['ENOTFOUND', "A server that is not Amazon's usually needs spark.hadoop.fs.s3a.path.style.access."],
]);

/** By their configuration, so that all the tasks of a thread share connections and credentials. */
const clients = new Map<string, S3Client>();

function endpointOf(settings: Settings): string | undefined {
  const given = settings.get('spark.hadoop.fs.s3a.endpoint');
  if (!given || given.includes('://')) return given || undefined;
  return `${settings.get('spark.hadoop.fs.s3a.connection.ssl.enabled') ? 'https' : 'http'}://${given}`;
}

function credentialsOf(settings: Settings): S3ClientConfig {
  if (settings.get('spark.hadoop.fs.s3a.aws.credentials.provider') === 'anonymous') {
    return {
      credentials: { accessKeyId: '', secretAccessKey: '' },
      signer: { sign: (request) => Promise.resolve(request) },
    };
  }
  const accessKeyId = settings.get('spark.hadoop.fs.s3a.access.key');
  const secretAccessKey = settings.get('spark.hadoop.fs.s3a.secret.key');
  const sessionToken = settings.get('spark.hadoop.fs.s3a.session.token');
  if (accessKeyId && secretAccessKey) return { credentials: { accessKeyId, secretAccessKey, sessionToken } };
  if (!accessKeyId && !secretAccessKey) return {};
  throw new RingsideError('INVALID_CONF_VALUE', 'Give both spark.hadoop.fs.s3a.access.key and secret.key, or neither.');
}

function ambientRegion(): () => Promise<string> {
  let region: Promise<string> | undefined;
  return () => (region ??= new S3Client().config.region().catch(() => FALLBACK_REGION));
}

export function clientOf(settings: Settings): S3Client {
  const socketTimeout = settings.get('spark.ringside.stores.timeout');
  const config: S3ClientConfig = {
    ...credentialsOf(settings),
    endpoint: endpointOf(settings),
    region: settings.get('spark.hadoop.fs.s3a.endpoint.region') ?? ambientRegion(),
    followRegionRedirects: true,
    forcePathStyle: settings.get('spark.hadoop.fs.s3a.path.style.access'),
    maxAttempts: settings.get('spark.ringside.stores.attempts'),
    // The time to connect includes the wait for a free socket, so there is no limit on those.
    requestHandler: {
      socketTimeout,
      connectionTimeout: Math.min(socketTimeout, LONGEST_CONNECT_MS),
      httpAgent: { maxSockets: Infinity },
      httpsAgent: { maxSockets: Infinity },
    },
    // Many servers that speak S3 do not know its newer checksums.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
  };
  const key = JSON.stringify(config);
  const client = clients.get(key) ?? new S3Client(config);
  clients.set(key, client);
  return client;
}

export function objectAt(url: string): { Bucket: string; Key: string } {
  const { host, path } = present(remoteParts(url), 'bucket');
  return { Bucket: host, Key: path };
}

export function prefixAt(folder: string): { Bucket: string; Prefix: string } {
  const { Bucket, Key } = objectAt(folder);
  return { Bucket, Prefix: Key === '' ? '' : `${Key}/` };
}

interface SdkError {
  readonly name?: string;
  readonly code?: string;
  readonly $metadata?: { readonly httpStatusCode?: number };
}

export function statusOf(error: unknown): number | undefined {
  return (error as SdkError).$metadata?.httpStatusCode;
}

export function nameOfError(error: unknown): string {
  const { code, name = '' } = error as SdkError;
  return code ?? name;
}

/** The SDK has already repeated what was worth repeating, but a fault of the network or the server may pass by the next task. */
export function explained(error: unknown, action: string, url: string): RingsideError {
  if (error instanceof RingsideError) return error;
  const [status, name] = [statusOf(error), nameOfError(error)];
  // The answer to a HEAD has no body to say more in.
  const said =
    status === 403 && !/^[A-Z]\w+(Denied|Match|Id|Token)$/.test(name) ? 'access is denied' : messageOf(error);
  const reason = `${said.replace(/\.$/, '')} (${status ?? name}). ${advice.get(name) ?? ''}`.trim();
  const transient = status === undefined ? !advice.has(name) : status >= 500;
  return storeError('FAILED_FILE_ACCESS', { action, url, reason }, { transient, cause: error });
}

export function explaining<Result>(action: string, url: string, request: Promise<Result>): Promise<Result> {
  return request.catch((error: unknown) => Promise.reject(explained(error, action, url)));
}
