import { StorageLevel } from '../storage/levels.ts';
import type { Node } from './node.ts';

function ownLines(node: Node): string[] {
  const { id, label, name, level, session } = node;
  const line = `${name === undefined ? '' : `${name} `}${node.isShuffle ? 'ShuffledRDD' : 'RDD'}[${id}] at ${label}`;
  if (level === StorageLevel.NONE) return [line];

  const { blocks } = session.driver.datasets;
  const bytes = (onDisk: boolean) =>
    blocks.ofDataset(id).reduce((total, copy) => total + ((copy.form === 'disk') === onDisk ? copy.bytes : 0), 0);
  const sizes = `CachedPartitions: ${blocks.cachedPartitions(id)}; MemorySize: ${bytes(false)} B; DiskSize: ${bytes(true)} B`;
  return [`${line} [${level.toString()}]`, `    ${sizes}`];
}

/** As in Spark, each stage starts with its number of partitions, and is indented below the stage that reads it. */
export function debugString(root: Node): string {
  const lines: string[] = [];
  const seen = new Set<Node>();
  const waiting = [{ node: root, indent: '', startsStage: true }];

  for (let next; (next = waiting.pop());) {
    const { node, startsStage } = next;
    const indent = startsStage && node !== root ? `${next.indent}   ` : next.indent;
    const head = startsStage ? `${node === root ? '' : `${next.indent} +-`}(${node.partitions}) ` : `${indent} |  `;
    const [first = '', ...rest] = ownLines(node);

    // A lineage that is used twice in each round of a loop would otherwise print for ever.
    const isRepeat = seen.has(node) && node.parents.length > 0;
    lines.push(head + first + (isRepeat ? ' (as above)' : ''), ...rest.map((line) => `${indent} |  ${line}`));
    seen.add(node);
    if (!isRepeat)
      waiting.push(
        ...node.parents.toReversed().map((parent) => ({ node: parent, indent, startsStage: node.isShuffle })),
      );
  }
  return lines.join('\n');
}
