import { distance } from 'fastest-levenshtein';

function distanceTo(name: string): (candidate: string) => number {
  return (candidate) => distance(name.toLowerCase(), candidate.toLowerCase());
}

/** The candidates that are most like `name`, best first. */
export function nearest(name: string, candidates: Iterable<string>, count: number): string[] {
  const from = distanceTo(name);
  return [...new Set(candidates)].sort((a, b) => from(a) - from(b)).slice(0, count);
}

/** A sentence to append to a message when `name` looks like a misspelling of a candidate, or else nothing. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const [best] = nearest(name, candidates, 1);
  const tolerance = Math.min(4, Math.max(2, name.length / 3));
  return best !== undefined && distanceTo(name)(best) <= tolerance ? ` Did you mean "${best}"?` : '';
}
