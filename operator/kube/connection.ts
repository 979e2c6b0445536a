/**
 * HTTP to the API server. The client library supplies the address and the credentials; its own requests are not used
 * because each opens a new connection, has no deadline, and gives objects in another shape than a watch does.
 */
import http from 'node:http';
import https from 'node:https';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

import type { KubeConfig } from '@kubernetes/client-node';
import { z } from 'zod';

export class ApiError extends Error {
  override readonly name = 'ApiError';
  readonly code: number;
  /** The reasons of the answer's `details.causes`. */
  readonly causes: readonly string[];

  constructor(code: number, message: string, causes: readonly string[] = []) {
    super(message);
    this.code = code;
    this.causes = causes;
  }
}

export function hasCode(error: unknown, ...codes: number[]): error is ApiError {
  return error instanceof ApiError && codes.includes(error.code);
}

/** Whether a creation was refused because its namespace is being deleted, or has been. */
export function isNamespaceGone(error: unknown): boolean {
  return hasCode(error, 404) || (hasCode(error, 403) && error.causes.includes('NamespaceTerminating'));
}

export interface Request {
  readonly method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  readonly path: string;
  readonly query?: Record<string, string | undefined>;
  readonly body?: object;
  readonly contentType?: string;
}

export type AnswerListener = (method: Request['method'], code: number) => void;

const DEADLINE_MS = 30_000;
const TRIES_WHEN_THROTTLED = 4;

const refusal = z.object({
  message: z.string(),
  details: z.object({ causes: z.array(z.object({ reason: z.string().default('') })).default([]) }).optional(),
});

async function errorIn(response: http.IncomingMessage): Promise<ApiError> {
  const body = await text(response);
  const code = response.statusCode ?? 0;
  try {
    const { message, details } = refusal.parse(JSON.parse(body));
    return new ApiError(
      code,
      message,
      details?.causes.map(({ reason }) => reason),
    );
  } catch {
    return new ApiError(code, `The API server answered ${code}: ${body.slice(0, 200)}`);
  }
}

export class Connection {
  readonly #config: KubeConfig;
  readonly #server: string;
  readonly #pool: https.Agent | undefined;
  readonly #onAnswer: AnswerListener | undefined;
  #closed = false;

  constructor(config: KubeConfig, onAnswer?: AnswerListener) {
    const cluster = config.getCurrentCluster();
    if (!cluster) throw new Error('The kubeconfig has no current cluster.');
    this.#config = config;
    this.#onAnswer = onAnswer;
    this.#server = cluster.server.replace(/\/$/, '');
    const direct = cluster.server.startsWith('https:') && !cluster.proxyUrl;
    this.#pool = direct ? new https.Agent({ keepAlive: true }) : undefined;
  }

  async json(request: Request): Promise<unknown> {
    return JSON.parse(await text(await this.open(request, AbortSignal.timeout(DEADLINE_MS))));
  }

  /** The body of a successful answer, as a stream. Any other answer rejects with an `ApiError`. */
  async open(request: Request, signal: AbortSignal): Promise<http.IncomingMessage> {
    for (let tries = 1; ; tries++) {
      const response = await this.#send(request, signal);
      this.#onAnswer?.(request.method, response.statusCode ?? 0);
      if ((response.statusCode ?? 500) < 300) return response;

      const error = await errorIn(response);
      if (error.code !== 429 || tries === TRIES_WHEN_THROTTLED) throw error;
      await sleep(1000 * (Number(response.headers['retry-after']) || 1), undefined, { signal });
    }
  }

  /** Ends the requests under way, and refuses any more. */
  close(): void {
    this.#closed = true;
    this.#pool?.destroy();
  }

  async #send({ method, path, query = {}, body, contentType }: Request, signal: AbortSignal) {
    const url = new URL(this.#server + path);
    for (const [name, value] of Object.entries(query)) if (value !== undefined) url.searchParams.set(name, value);

    const payload = body ? JSON.stringify(body) : '';
    const options: https.RequestOptions = {
      method,
      signal,
      headers: {
        accept: 'application/json',
        'content-length': Buffer.byteLength(payload),
        'content-type': contentType ?? 'application/json',
        'user-agent': 'ringside-operator',
      },
    };
    await this.#config.applyToHTTPSOptions(options);
    options.agent = this.#pool ?? options.agent;
    if (this.#closed) throw new Error('The connection to the API server has been closed.');

    return new Promise<http.IncomingMessage>((resolve, reject) => {
      (url.protocol === 'https:' ? https : http).request(url, options, resolve).on('error', reject).end(payload);
    });
  }
}
