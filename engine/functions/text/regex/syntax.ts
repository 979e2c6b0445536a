/** A regular expression with its flags applied, so that each part means one thing wherever it stands. */
import { type RingsideError, unsupported } from '../../../errors/error.ts';
import type { CodePoints } from './code-points.ts';

/** `last-line-end` is the end of the text, or just before a line break that ends it. */
export type Anchor = 'start' | 'end' | 'last-line-end' | 'line-start' | 'line-end' | 'boundary' | 'no-boundary';

export interface Repeat {
  readonly kind: 'repeat';
  readonly body: Part;
  readonly fewest: number;
  readonly most: number;
  readonly lazy: boolean;
}

export type Part =
  | { readonly kind: 'character'; readonly among: CodePoints }
  | { readonly kind: 'anchor'; readonly anchor: Anchor }
  | { readonly kind: 'reference'; readonly group: number }
  | { readonly kind: 'sequence' | 'choice'; readonly parts: readonly Part[] }
  | { readonly kind: 'group'; readonly group: number; readonly body: Part }
  | { readonly kind: 'atomic'; readonly body: Part }
  | { readonly kind: 'look'; readonly behind: boolean; readonly negated: boolean; readonly body: Part }
  | Repeat;

export interface Pattern {
  readonly source: string;
  readonly root: Part;
  readonly groupCount: number;
  readonly groupNames: ReadonlyMap<string, number>;
}

export function refusal(construct: string, source: string): RingsideError {
  return unsupported(`${construct}, which the regular expression '${source}' has,`);
}

export function childrenOf(part: Part): readonly Part[] {
  if ('parts' in part) return part.parts;
  return 'body' in part ? [part.body] : [];
}

/** The part and all that are within it. */
export function partsOf(part: Part): Part[] {
  return [part, ...childrenOf(part).flatMap(partsOf)];
}

export function canBeEmpty(part: Part): boolean {
  switch (part.kind) {
    case 'character':
      return false;
    case 'choice':
      return part.parts.some(canBeEmpty);
    case 'look':
      return true;
    case 'repeat':
      return part.fewest === 0 || canBeEmpty(part.body);
    default:
      return childrenOf(part).every(canBeEmpty);
  }
}

/** Engines disagree on what follows when a turn of a loop matches nothing. */
export function loopsOnEmpty(part: Part): part is Repeat {
  return part.kind === 'repeat' && part.most > 1 && canBeEmpty(part.body);
}

/** The one text that the pattern matches, if it is no more than that. */
export function plainText({ root }: Pattern): string | undefined {
  const characters = (root.kind === 'sequence' ? root.parts : [root]).map((part) => {
    const [[first, last] = [0, 1], other] = part.kind === 'character' ? part.among : [];
    return first === last && !other ? String.fromCodePoint(first) : undefined;
  });
  const text = characters.join('');
  return text !== '' && !characters.includes(undefined) && text.isWellFormed() ? text : undefined;
}
