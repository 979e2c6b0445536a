/** Finds where JavaScript's engine would not match as Java's does, so that such a use is refused. */
import { canBeEmpty, childrenOf, loopsOnEmpty, type Part, partsOf } from './syntax.ts';

function groupsIn(part: Part): number[] {
  return partsOf(part).flatMap((inner) => (inner.kind === 'group' ? [inner.group] : []));
}

/** The groups that hold something whenever the part has matched. */
function certainGroups(part: Part): number[] {
  const skippable = part.kind === 'choice' || (part.kind === 'repeat' && part.fewest === 0);
  if (skippable || (part.kind === 'look' && part.negated)) return [];
  return [...(part.kind === 'group' ? [part.group] : []), ...childrenOf(part).flatMap(certainGroups)];
}

function hasFixedLength(part: Part): boolean {
  return partsOf(part).every(
    (inner) => inner.kind !== 'choice' && (inner.kind !== 'repeat' || inner.fewest === inner.most),
  );
}

/**
 * The groups that could hold other text. JavaScript forgets a loop's groups at each turn, never takes a last turn that matches
 * nothing, and looks behind from right to left.
 */
export function doubtfulGroups(root: Part): number[] {
  return partsOf(root).flatMap((part) => {
    if (part.kind === 'look') return part.behind && !hasFixedLength(part) ? groupsIn(part) : [];
    if (part.kind !== 'repeat' || part.most <= 1) return [];
    const certain = canBeEmpty(part.body) ? [] : certainGroups(part.body);
    return groupsIn(part).filter((group) => !certain.includes(group));
  });
}

/** Whether the part can try to match nothing before it has tried all that is longer. */
function prefersEmpty(part: Part): boolean {
  if (!canBeEmpty(part) || part.kind === 'look') return false;
  if (part.kind === 'repeat' && part.lazy) return true;
  if (part.kind === 'choice' && part.parts.slice(0, -1).some(canBeEmpty)) return true;
  return childrenOf(part).some(prefersEmpty);
}

/** Whether a match could end elsewhere: Java leaves a loop at a turn that matches nothing, and JavaScript tries on. */
export function hasDoubtfulEnd(root: Part): boolean {
  return partsOf(root).some((part) => loopsOnEmpty(part) && prefersEmpty(part.body));
}

/** A reference to a group that holds nothing fails in Java, and matches in JavaScript. */
function hasUncertainReference(part: Part, certain: readonly number[]): boolean {
  if (part.kind === 'reference') return !certain.includes(part.group);
  let known = certain;
  return childrenOf(part).some((child) => {
    const found = hasUncertainReference(child, known);
    if (part.kind === 'sequence') known = [...known, ...certainGroups(child)];
    return found;
  });
}

/** The construct, if there is one, that could change even whether the pattern matches. */
export function untranslatable(root: Part): string | undefined {
  const parts = partsOf(root);
  const commits = ({ kind }: Part) => kind === 'atomic' || kind === 'reference';
  if (!parts.some(commits)) return undefined;

  if (parts.some((part) => part.kind === 'look' && part.behind && partsOf(part).some(commits))) {
    return 'A back reference or a possessive part inside a lookbehind';
  }
  if (hasDoubtfulEnd(root)) return 'A loop that prefers to match nothing';

  const doubtful = doubtfulGroups(root);
  const refersToDoubtful = parts.some((part) => part.kind === 'reference' && doubtful.includes(part.group));
  return refersToDoubtful || hasUncertainReference(root, [])
    ? 'A back reference to a group that can be skipped'
    : undefined;
}
