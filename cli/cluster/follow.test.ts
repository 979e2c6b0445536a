/** What a real cluster cannot be made to do on cue, from a stand-in for its API server. */
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';

import { afterEach, expect, jest, test } from '@jest/globals';
import { stringify } from 'yaml';

import { scratchFolder } from '../../test/integration/scratch.ts';
import { findJob, withCluster } from './cluster.ts';
import { followJob } from './follow.ts';

const { file } = scratchFolder();

const TIME = '2025-01-31T12:00:00Z';

function job(status: object, uid = 'first'): object {
  return {
    metadata: { name: 'totals', namespace: 'default', uid, resourceVersion: '1', creationTimestamp: TIME },
    spec: {},
    status: { reason: '', message: '', conditions: [], observedGeneration: 1, ...status },
  };
}

const running = job({ phase: 'Running', attempt: 1, driverPod: 'one' });

/** Each look at the Job gets the next answer. Each pod's log is its name. */
async function follow(...answers: (object | number | 'hang up')[]): Promise<[string, string[]]> {
  const server = createServer((request, response) => {
    const pod = /pods\/(\w+)\/log/.exec(request.url ?? '')?.[1];
    const answer = pod ? `${TIME} ${pod}\n` : answers.shift();
    if (answer === 'hang up') response.destroy();
    else if (typeof answer === 'number') response.writeHead(answer).end('{"message": "No."}');
    else response.end(pod ? answer : JSON.stringify(answer));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const address = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const config = {
    clusters: [{ name: 'test', cluster: { server: address, 'insecure-skip-tls-verify': true } }],
    contexts: [{ name: 'test', context: { cluster: 'test' } }],
  };
  jest.spyOn(process.stderr, 'write').mockReturnValue(true);

  const lines: string[] = [];
  let phase = '';
  await withCluster({ kubeconfig: file('config', stringify(config)), context: 'test' }, async (cluster) => {
    ({ phase } = await followJob(cluster, await findJob(cluster, 'totals'), { sink: (line) => void lines.push(line) }));
  }).finally(() => server.close());
  return [phase, lines];
}

afterEach(() => jest.restoreAllMocks());

test('outlasts an outage, and prints once and in order the log of an attempt that it never saw run', async () => {
  const pastAttempts = ['one', 'two'].map((driverPod, index) => ({
    attempt: index + 1,
    driverPod,
    endTime: TIME,
    reason: '',
    message: '',
  }));
  const complete = job({ phase: 'Complete', attempt: 3, driverPod: 'three', pastAttempts });
  expect(await follow(running, 'hang up', 503, complete)).toEqual(['Complete', ['one', 'two', 'three']]);
});

test('does not take the outcome of a namesake for that of its own Job', async () => {
  const namesake = job({ phase: 'Complete', attempt: 1 }, 'second');
  await expect(follow(running, namesake)).rejects.toThrow(/JOB_DELETED/);
});

test('tells losing sight of a Job from its failure', async () => {
  await expect(follow(running, 401)).rejects.toMatchObject({ condition: 'UNAUTHORIZED', exitCode: 3 });
});
