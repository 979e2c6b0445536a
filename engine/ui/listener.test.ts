import { createServer } from 'node:http';

import { afterEach, expect, it, jest } from '@jest/globals';

import type { Listener } from '../protocol/listener.ts';
import { listenLazily } from './listener.ts';

const open: Listener[] = [];
afterEach(() => Promise.all(open.splice(0).map((listener) => listener.close())));

const hello = () => Promise.resolve(createServer((_request, response) => response.end('hello')));

async function listen(port: number, retries: number, load = hello, failed = (_error: unknown) => undefined) {
  const listener = await listenLazily({ host: '127.0.0.1', port, retries }, load, failed);
  open.push(listener);
  return listener.port;
}

it('loads its server once, for the first connections', async () => {
  const load = jest.fn(hello);
  const port = await listen(0, 0, load);
  expect(load).not.toHaveBeenCalled();

  const answers = await Promise.all([1, 2].map(async () => (await fetch(`http://127.0.0.1:${port}`)).text()));
  expect(answers).toEqual(['hello', 'hello']);
  expect(load).toHaveBeenCalledTimes(1);
});

it('takes a following port when its own is taken, or says that it is', async () => {
  const taken = await listen(0, 0);
  expect((await listen(taken, 16)) - taken).toBeGreaterThan(0);
  await expect(listen(taken, 0)).rejects.toThrow(`The web UI cannot listen: port ${taken} is taken.`);
});

it('reports a server that cannot be loaded, and drops the connection', async () => {
  const failed = jest.fn();
  const port = await listen(0, 0, () => Promise.reject(new Error('no pages')), failed);
  await expect(fetch(`http://127.0.0.1:${port}`)).rejects.toThrow();
  expect(failed).toHaveBeenCalledWith(new Error('no pages'));
});
