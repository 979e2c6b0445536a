/** The syntax that the kernel's RE2 and JavaScript share. */
import { RingsideError } from '../../../errors/error.ts';
import type { CodePoints } from './code-points.ts';
import type { Anchor, Part, Repeat } from './syntax.ts';

export interface Spelling {
  /** The letter of the escape that takes a code point in braces. */
  readonly escape: 'x' | 'u';
  readonly anchors: Readonly<Partial<Record<Anchor, string>>>;
  /** The parts that an engine spells in its own way. */
  own?(part: Part, inner: (part: Part) => string): string | undefined;
}

function spellCharacters(among: CodePoints, { escape }: Spelling): string {
  const one = (code: number) =>
    /[a-z\d]/i.test(String.fromCodePoint(code)) ? String.fromCodePoint(code) : `\\${escape}{${code.toString(16)}}`;
  const ranges = among.map(([first, last]) => (first === last ? one(first) : `${one(first)}-${one(last)}`)).join('');
  return among.length === 1 && !ranges.includes('-') ? ranges : `[${ranges}]`;
}

function spellRepeat({ fewest, most, lazy }: Repeat, body: string): string {
  // As a choice, since JavaScript does not let an optional part match nothing.
  if (fewest === 0 && most === 1) return lazy ? `(?:|${body})` : `(?:${body}|)`;
  return `(?:${body}){${fewest},${most === Infinity ? '' : most}}${lazy ? '?' : ''}`;
}

export function spell(part: Part, spelling: Spelling): string {
  const inner = (child: Part) => spell(child, spelling);
  const own = spelling.own?.(part, inner);
  if (own !== undefined) return own;

  switch (part.kind) {
    case 'character':
      return spellCharacters(part.among, spelling);
    case 'anchor':
      return spelling.anchors[part.anchor] ?? '';
    case 'sequence':
      return part.parts.map(inner).join('');
    case 'choice':
      return `(?:${part.parts.map(inner).join('|')})`;
    case 'group':
      return `(${inner(part.body)})`;
    case 'repeat':
      return spellRepeat(part, inner(part.body));
    case 'look':
      return `(?${part.behind ? '<' : ''}${part.negated ? '!' : '='}${inner(part.body)})`;
    case 'atomic':
    case 'reference':
      throw new RingsideError('INTERNAL_ERROR', `This engine has no spelling of ${part.kind}.`);
  }
}
