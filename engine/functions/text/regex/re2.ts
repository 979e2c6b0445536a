/** Patterns for the kernel, whose engine is RE2: those that it matches as Java does. */
import { quote, type Sql } from '../../sql-text.ts';
import { isAsciiSql } from '../forms.ts';
import { spell, type Spelling } from './spelling.ts';
import { type Anchor, childrenOf, loopsOnEmpty, type Part, partsOf, type Pattern } from './syntax.ts';

/** RE2 unrolls counts. It refuses more than this many, nested ones multiplied, and a program that grows too big. */
const MOST_COPIES = 1000;
const MOST_RANGES = 20_000;

const spelling: Spelling = {
  escape: 'x',
  anchors: { start: '^', end: '$', 'last-line-end': '$', boundary: '\\b', 'no-boundary': '\\B' },
};

function endsWithinLine(text: Sql): Sql {
  return Array.from('\n\r\x85\u2028\u2029', (end) => `NOT ends_with(${text}, ${quote(end)})`).join(' AND ');
}

/** The anchors that mean the same only in some texts. */
const conditions: Partial<Record<Anchor, (text: Sql) => Sql>> = {
  'last-line-end': endsWithinLine,
  boundary: isAsciiSql,
  'no-boundary': isAsciiSql,
};

export interface KernelPattern {
  readonly sql: Sql;
  /** What must hold of a text for the matches to be Java's. */
  readonly conditions: readonly ((text: Sql) => Sql)[];
}

function hasEqual(part: Part): boolean {
  if (part.kind === 'anchor') return part.anchor in spelling.anchors;
  if (part.kind === 'character') return part.among.length > 0;
  return !['look', 'atomic', 'reference'].includes(part.kind) && !loopsOnEmpty(part);
}

function unrolledSize(part: Part, copies: number): number {
  if (copies > MOST_COPIES) return Infinity;
  if (part.kind === 'character') return part.among.length * copies;
  const times = part.kind === 'repeat' ? Math.max(part.most === Infinity ? part.fewest : part.most, 1) : 1;
  return childrenOf(part).reduce((size, child) => size + unrolledSize(child, copies * times), copies);
}

export function forKernel({ root }: Pattern): KernelPattern | undefined {
  const parts = partsOf(root);
  if (!parts.every(hasEqual) || unrolledSize(root, 1) > MOST_RANGES) return undefined;

  const needed = parts.flatMap((part) => (part.kind === 'anchor' && conditions[part.anchor]) || []);
  return { sql: quote(spell(root, spelling)), conditions: [...new Set(needed)] };
}
