import { expect, it } from '@jest/globals';

import { managed } from '../../../api/ring-managed.ts';
import { owned, statefulSets } from '../resources.ts';
import { metadataOf, ringOf } from '../ring.fixture.ts';
import type { Objects } from './observe.ts';
import { objectObstacle, specObstacle } from './obstacles.ts';

const spec = managed.parse({ nodes: 1, storage: { size: '1Gi' } });
const ring = ringOf({ managed: spec });
const none: Objects = { sets: new Map(), pods: new Map(), claims: new Map() };

function withClaim(pod: string, labels: object = {}): Objects {
  return { ...none, claims: new Map([[pod, owned.parse({ metadata: metadataOf(`data-${pod}`, { labels }) })]]) };
}

it.each(['1st', 'with.dot', 'x'.repeat(32)])(
  'refuses the name %s, which no Service or StatefulSet could have',
  (name) => {
    expect(specObstacle(ringOf({ managed: spec }, name), spec)).toMatch(/name of a managed ring/);
  },
);

it('refuses a key of cassandra.yaml that the operator decides', () => {
  expect(specObstacle(ring, { ...spec, config: { concurrent_reads: 8 } })).toBeUndefined();
  expect(specObstacle(ring, { ...spec, config: { auto_bootstrap: false } })).toMatch(/^auto_bootstrap is decided/);
});

it("takes over neither another's StatefulSet nor another's claim", () => {
  const set = statefulSets.schema.parse({ metadata: metadataOf('metrics-rack1'), spec: { replicas: 3 } });
  expect(objectObstacle(ring, spec, { ...none, sets: new Map([['rack1', set]]) })).toMatch(/"metrics-rack1" exists/);
  expect(objectObstacle(ring, spec, withClaim('metrics-rack1-2'))).toMatch(/"data-metrics-rack1-2" exists/);
  expect(objectObstacle(ring, spec, withClaim('metrics-rack1-old-2'))).toBeUndefined();
});

it('takes up the claims that a ring of its name has left, unless it lacks their rack', () => {
  const left = (rack: string) =>
    withClaim(`metrics-${rack}-0`, { 'ringside.dev/cassandra-ring': 'metrics', 'ringside.dev/rack': rack });
  expect(objectObstacle(ring, spec, left('rack1'))).toBeUndefined();
  expect(objectObstacle(ring, spec, left('west'))).toMatch(/rack "west"/);
});
