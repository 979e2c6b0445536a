import { expect, it } from '@jest/globals';

import type { Site } from '../allocation/site.ts';
import { affinityFor } from './affinity.ts';

const topology = [
  { node: 'wanted', rack: 'one', zone: 'east' },
  { node: 'mate', rack: 'one', zone: 'east' },
  { node: 'replica', rack: 'two', zone: 'west' },
  { node: 'other', rack: 'two', zone: 'west' },
];

it.each<[Site['reach'], string[] | undefined]>([
  ['node', ['wanted']],
  ['replica', ['wanted', 'replica']],
  ['rack', ['wanted', 'replica', 'mate', 'east']],
  ['anywhere', undefined],
])('with a reach of %s, allows %j', (reach, allowed) => {
  const { nodeAffinity } = affinityFor({ reach, wanted: 'wanted', alternatives: ['replica'] }, topology);
  const terms = nodeAffinity?.requiredDuringSchedulingIgnoredDuringExecution?.nodeSelectorTerms;
  expect(terms?.flatMap((term) => (term.matchFields ?? term.matchExpressions)?.[0]?.values)).toEqual(allowed);
});
