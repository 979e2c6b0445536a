import { expect, it } from '@jest/globals';

import type { Ring } from '../../api/ring.ts';
import { sameStatus } from '../../kube/status.ts';
import { decide } from './decide.ts';
import { host, podOn, readingOf, ringOf, START } from './ring.fixture.ts';

const reading = readingOf(
  [host('a', '10.0.0.2'), host('b', '10.0.0.1')],
  [podOn(1, 'db-0', '10.0.0.1'), podOn(2, 'db-1', '10.0.0.2')],
);

const fresh = ringOf({ service: 'cassandra' });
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
  expect(decide(fresh, { ...reading, pods: reading.pods.slice(1) }, START).message).toMatch(/1 of 2.*not local/);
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

it('says that a ring outside the cluster has no locality, and stays ready while it is read again', () => {
  const outside = ringOf({ contactPoints: ['db.example.org'] });
  const awaited = { found: 'noReport', trouble: undefined } as const;
  expect(decide(outside, awaited, START)).toMatchObject({ phase: 'Waiting', reason: 'Probing' });

  const datacenters = [
    { name: 'east', size: 3 },
    { name: 'west', size: 2 },
  ];
  const answer = { clusterName: 'metrics', datacenters };
  const status = decide(outside, { found: 'report', answer, basis: '', at: START }, START);
  expect(status).toMatchObject({ phase: 'Ready', size: 5, message: expect.stringContaining('no read of it is local') });
  expect(decide({ ...outside, status }, awaited, START + 1000)).toEqual(status);
});
