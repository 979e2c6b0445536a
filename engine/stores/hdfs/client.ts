/** Requests of WebHDFS, the REST interface of HDFS. */
import { type IncomingMessage, request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';

import { z } from 'zod';

import type { Settings } from '../../config/settings.ts';
import { messageOf, present, RingsideError } from '../../errors/error.ts';
import { storeError } from '../errors.ts';
import { pauseAfter } from '../resuming.ts';
import { remoteParts } from '../urls.ts';

const DEFAULT_PORTS = { 'http:': '9870', 'https:': '9871' };
const PASSING_EXCEPTIONS = ['StandbyException', 'RetriableException', 'SafeModeException'];
const SECURED = 'Kerberos is not supported: set spark.ringside.hdfs.delegationToken';

const remoteException = z.object({
  RemoteException: z.object({ exception: z.string(), message: z.string().nullish() }),
});

export interface Operation {
  readonly method: 'GET' | 'PUT' | 'DELETE';
  /** For messages. */
  readonly action: string;
  readonly parameters: Readonly<Record<string, string>>;
  /** Called for each attempt. It goes to the data node that the name node names. */
  readonly body?: () => AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  /** The exceptions that are no failure, but an answer of nothing. */
  readonly expected?: readonly string[];
  readonly signal?: AbortSignal | undefined;
}

/** What the server said was wrong. */
class Refusal extends Error {
  readonly exception: string;
  readonly passing: boolean;

  constructor(status: number, body: string) {
    const { exception = '', message } = Refusal.#parse(body) ?? {};
    super(
      message?.split('\n')[0] ?? (status === 401 ? SECURED : `the answer was HTTP ${status}, and not that of WebHDFS`),
    );
    this.exception = exception;
    this.passing = status >= 500 || PASSING_EXCEPTIONS.includes(exception);
  }

  static #parse(body: string) {
    try {
      return remoteException.parse(JSON.parse(body)).RemoteException;
    } catch {
      return undefined;
    }
  }
}

function nameNodesOf(url: string, settings: Settings): URL[] {
  const { scheme, host } = present(remoteParts(url), 'host');
  const given = scheme === 'hdfs' ? settings.get('spark.hadoop.dfs.namenode.http-address') : undefined;
  // The port of an hdfs:// URL is that of Hadoop's own protocol.
  const addresses = given?.split(',') ?? [scheme === 'hdfs' ? host.replace(/:\d+$/, '') : host];

  return addresses.map((address) => {
    const protocol = scheme === 'swebhdfs' ? 'https:' : 'http:';
    const port = /:\d+$|:\/\//.test(address.trim()) ? '' : `:${DEFAULT_PORTS[protocol]}`;
    const parsed = URL.parse(address.includes('://') ? address.trim() : `${protocol}//${address.trim()}${port}`);
    if (parsed) return parsed;
    throw storeError('INVALID_LOCATION', { url, problem: `"${address}" is not the address of a name node` });
  });
}

function identityOf(settings: Settings): Record<string, string> {
  const delegation = settings.get('spark.ringside.hdfs.delegationToken');
  const user = settings.get('spark.ringside.hdfs.user') ?? process.env.HADOOP_USER_NAME;
  return delegation ? { delegation } : user ? { 'user.name': user } : {};
}

function exchange(target: URL, { method, signal, body }: Operation, timeout: number): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const headers = body ? { 'content-type': 'application/octet-stream' } : {};
    const request = (target.protocol === 'https:' ? httpsRequest : httpRequest)(target, {
      method,
      headers,
      signal,
      timeout,
    });
    request.on('response', resolve).on('error', reject);
    request.on('timeout', () => request.destroy(new Error(`${target.host} was silent for ${timeout} ms`)));
    if (body) pipeline(body(), request).catch(reject);
    else request.end();
  });
}

async function attempt(nameNode: URL, url: string, operation: Operation, settings: Settings): Promise<IncomingMessage> {
  const path = present(remoteParts(url), 'path').path.split('/').map(encodeURIComponent).join('/');
  const target = new URL(`${nameNode.href.replace(/\/$/, '')}/webhdfs/v1/${path}`);
  target.search = new URLSearchParams({ ...operation.parameters, ...identityOf(settings) }).toString();

  const timeout = settings.get('spark.ringside.stores.timeout');
  let response = await exchange(target, { ...operation, body: undefined }, timeout);
  if (response.statusCode === 307 && response.headers.location) {
    response = await exchange(new URL(response.resume().headers.location ?? '', target), operation, timeout);
  } else if (operation.body && (response.statusCode ?? 0) < 300) {
    throw new Refusal(response.resume().statusCode ?? 0, '');
  }
  if ((response.statusCode ?? 0) < 300) return response;
  throw new Refusal(response.statusCode ?? 0, await text(response));
}

/** Tries again, at the next name node if there are several, after a fault that may pass. */
export async function call<Result>(
  url: string,
  operation: Operation,
  settings: Settings,
  take: (response: IncomingMessage) => Promise<Result> | Result,
): Promise<Result | undefined> {
  const nameNodes = nameNodesOf(url, settings);
  for (let failures = 0; ;) {
    for (const nameNode of nameNodes) {
      try {
        return await take(await attempt(nameNode, url, operation, settings));
      } catch (error) {
        operation.signal?.throwIfAborted();
        if (error instanceof RingsideError) throw error;
        if (error instanceof Refusal && operation.expected?.includes(error.exception)) return undefined;

        const transient = !(error instanceof Refusal) || error.passing;
        if (transient && ++failures < settings.get('spark.ringside.stores.attempts') * nameNodes.length) continue;
        const details = { action: operation.action, url, reason: messageOf(error) };
        throw storeError('FAILED_FILE_ACCESS', details, { transient, cause: error });
      }
    }
    await pauseAfter(failures / nameNodes.length, operation.signal);
  }
}
