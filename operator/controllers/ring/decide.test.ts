import { expect, it } from '@jest/globals';

import type { Ring } from '../../api/ring.ts';
import { sameStatus } from '../../kube/status.ts';
import { ringWith, START } from '../job/job.fixture.ts';
import { decide } from './decide.ts';
import type { Reading } from './observe.ts';

const host = (hostId: string, address: string) => ({
  hostId,
  address,
  datacenter: 'dc1',
  rack: 'r1',
  version: '5.0.9',
});
const endpoint = (name: string, address: string, nodeName: string) => ({
  addresses: [address],
  conditions: { ready: true },
  nodeName,
  targetRef: { name },
});

const reading: Reading = {
  found: 'ring',
  description: {
    clusterName: 'metrics',
    partitioner: 'Murmur3',
    hosts: [host('a', '10.0.0.2'), host('b', '10.0.0.1')],
  },
  endpoints: [endpoint('db-0', '10.0.0.1', 'n1'), endpoint('db-1', '10.0.0.2', 'n2')],
  basis: '',
  at: START,
};

const fresh: Ring = { ...ringWith(), status: undefined };
const adopted: Ring = { ...fresh, status: decide(fresh, reading, START) };

it('maps each host ID to the pod and the node that have its address', () => {
  expect(adopted.status).toMatchObject({
    phase: 'Ready',
    members: [
      { hostId: 'b', pod: 'db-0', node: 'n1' },
      { hostId: 'a', pod: 'db-1', node: 'n2' },
    ],
  });
});

it('gives the same status for the same ring later', () => {
  expect(sameStatus(decide(adopted, reading, START + 60_000), adopted.status)).toBe(true);
});

it('says when a member has no pod', () => {
  expect(decide(adopted, { ...reading, endpoints: reading.endpoints.slice(1) }, START).message).toMatch(
    /1 of 2.*not local/,
  );
});

it('keeps the members while the ring does not answer, unless the spec now means another ring', () => {
  const silence = { found: 'error', message: 'Timed out.' } as const;
  expect(decide(adopted, silence, START)).toMatchObject({ reason: 'Unreachable', members: adopted.status!.members! });
  expect(
    decide({ ...adopted, metadata: { ...adopted.metadata, generation: 2 } }, silence, START).members,
  ).toBeUndefined();
});

it('names a key that the Secret lacks, and the one that was likely meant', () => {
  const observed = {
    found: 'noKey',
    wanted: { variable: '', secret: 'login', path: 'spec.credentials', field: 'passwordKey', key: 'password' },
    keys: ['passwd'],
  } as const;
  expect(decide(fresh, observed, START).message).toBe(
    'Secret "login" has no key "password" (spec.credentials.passwordKey). Did you mean "passwd"?',
  );
});
