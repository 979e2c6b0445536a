import { rackOf, type Site, type Topology } from '../allocation/site.ts';
import type { V1Affinity, V1NodeSelectorTerm } from '../kube/manifests.ts';

/** By name, since a node's hostname label need not equal it. A field selector takes only one value. */
export function onNode(node: string): V1NodeSelectorTerm {
  return { matchFields: [{ key: 'metadata.name', operator: 'In', values: [node] }] };
}

function inZone(zone: string): V1NodeSelectorTerm {
  return { matchExpressions: [{ key: 'topology.kubernetes.io/zone', operator: 'In', values: [zone] }] };
}

/** Requires a node within the site's reach, and among those prefers the nearer, in case one has found room since. */
export function affinityFor({ reach, wanted, alternatives }: Site, topology: Topology): V1Affinity {
  const rack = rackOf(wanted, topology);
  const tiers = [
    { weight: 100, terms: [onNode(wanted)] },
    { weight: 60, terms: alternatives.map(onNode) },
    {
      weight: 20,
      terms: [
        ...rack.nodes.filter((node) => !alternatives.includes(node)).map(onNode),
        ...(rack.zone === undefined ? [] : [inZone(rack.zone)]),
      ],
    },
  ];
  const depth = { node: 1, replica: 2, rack: 3, anywhere: 4 }[reach];

  const nodeSelectorTerms = tiers.slice(0, depth).flatMap(({ terms }) => terms);
  const preferred = tiers
    .slice(0, depth - 1)
    .flatMap(({ weight, terms }) => terms.map((preference) => ({ weight, preference })));
  return {
    nodeAffinity: {
      ...(reach !== 'anywhere' && { requiredDuringSchedulingIgnoredDuringExecution: { nodeSelectorTerms } }),
      ...(preferred.length > 0 && { preferredDuringSchedulingIgnoredDuringExecution: preferred }),
    },
  };
}
