/** Reads a regular expression as java.util.regex does. */
import { type CodePoints, complement, EVERYTHING, only, union } from './code-points.ts';
import { CharacterReader } from './reader.ts';
import type { Anchor, Part, Pattern } from './syntax.ts';

const LONGEST_PATTERN = 100_000;
const MOST_REPEATS = 2 ** 31 - 1;

const LINE_ENDS: CodePoints = [
  [0x0a, 0x0a],
  [0x0d, 0x0d],
  [0x85, 0x85],
  [0x2028, 0x2029],
];

/** What each anchor means, and what it means under the flag m. */
const anchors: Record<string, readonly [Anchor, Anchor?]> = {
  '^': ['start', 'line-start'],
  $: ['last-line-end', 'line-end'],
  '\\A': ['start'],
  '\\z': ['end'],
  '\\Z': ['last-line-end'],
  '\\b': ['boundary'],
  '\\B': ['no-boundary'],
};

const EMPTY: Part = { kind: 'sequence', parts: [] };

function character(among: CodePoints): Part {
  return { kind: 'character', among };
}

function combined(kind: 'sequence' | 'choice', parts: Part[]): Part {
  return parts.length === 1 && parts[0] ? parts[0] : { kind, parts };
}

const LINE_BREAK = combined('choice', [
  combined('sequence', [character(only(0x0d)), character(only(0x0a))]),
  character(union([LINE_ENDS, [[0x0b, 0x0c]]])),
]);

class Parser extends CharacterReader {
  readonly #groupNames = new Map<string, number>();
  #groupCount = 0;

  pattern(): Pattern {
    const { source } = this;
    if (source.length > LONGEST_PATTERN) throw this.refused(`More than ${LONGEST_PATTERN} characters`);
    const root = this.#choice();
    if (this.take(/\)/y)) throw this.invalid('has a ) that closes nothing');
    return { source, root, groupCount: this.#groupCount, groupNames: this.#groupNames };
  }

  #choice(): Part {
    const options = [this.#sequence()];
    while (this.take(/\|/y)) options.push(this.#sequence());
    return combined('choice', options);
  }

  #sequence(): Part {
    const parts: Part[] = [];
    while (!this.next(/(?=[|)]|$)/y)) {
      const flags = this.take(/\(\?([a-zA-Z]*)(?:-([a-zA-Z]*))?\)/y);
      if (flags) this.#setFlags(flags);
      else parts.push(this.#repeated(this.#atom()));
    }
    return combined('sequence', parts);
  }

  #setFlags([, on = '', off = '']: RegExpExecArray): void {
    if (/[^imsuxUdc]/.test(on + off)) throw this.invalid('has an unknown flag');
    if (/[dc]/.test(on)) throw this.refused('The flag d or c');
    this.flags = [...new Set(this.flags + on)].filter((flag) => !off.includes(flag)).join('');
  }

  #repeated(body: Part): Part {
    const [written, low, comma, high] = this.next(/[?*+]|\{(\d+)(,(\d+)?)?\}/y) ?? [];
    if (written === undefined) {
      if (this.take(/\{/y)) throw this.invalid('has a { that starts no count');
      return body;
    }

    const fewest = Number(low ?? written === '+');
    const most = written === '?' ? 1 : Number(high ?? (comma ? undefined : low) ?? Infinity);
    if (most < fewest || Number(high ?? fewest) > MOST_REPEATS)
      throw this.invalid(`has the impossible count ${written}`);

    const manner = this.next(/[?+]/y)?.[0];
    // Java never takes a CR LF apart to make up a count.
    const turn: Part = body === LINE_BREAK ? { kind: 'atomic', body } : body;
    const repeat: Part = { kind: 'repeat', body: turn, fewest, most, lazy: manner === '?' };
    return manner === '+' ? { kind: 'atomic', body: repeat } : repeat;
  }

  #atom(): Part {
    if (this.take(/[?*+]/y)) throw this.invalid('has a ?, * or + with nothing to repeat');
    if (this.take(/(?=\{)/y)) return EMPTY;
    if (this.take(/\(/y)) return this.nested(() => this.#group());
    if (this.take(/\./y)) return character(this.flags.includes('s') ? EVERYTHING : complement(LINE_ENDS));
    if (this.take(/\\R/y)) return LINE_BREAK;
    return this.#anchor() ?? this.#reference() ?? character(this.characters());
  }

  #anchor(): Part | undefined {
    const meanings = anchors[this.take(/[$^]|\\[AzZbB]/y)?.[0] ?? ''];
    if (!meanings) return undefined;

    const [usual, multiline = usual] = meanings;
    if (usual.endsWith('boundary') && this.flags.includes('U')) throw this.refused('A word boundary under the flag U');
    return { kind: 'anchor', anchor: this.flags.includes('m') ? multiline : usual };
  }

  /** A second digit belongs to the number only if that many groups have been opened. */
  #reference(): Part | undefined {
    const [written, digit, name = ''] = this.take(/\\(?:([1-9])|k<(\w+)>)/y) ?? [];
    if (written === undefined) return undefined;
    if (this.flags.includes('i')) throw this.refused('A back reference under the flag i');

    let group = digit ? Number(digit) : this.#groupNames.get(name);
    if (group === undefined) throw this.invalid(`has no group named ${name}`);
    while (digit && group * 10 + Number(this.take(/(?=(\d))/y)?.[1]) <= this.#groupCount) {
      group = group * 10 + Number(this.take(/\d/y)?.[0]);
    }
    return { kind: 'reference', group };
  }

  /** The rest of a group, after its `(`. Flags that are set in it end with it. */
  #group(): Part {
    const outerFlags = this.flags;
    const wrap = this.#opening();
    const body = this.#choice();
    if (!this.take(/\)/y)) throw this.invalid('has a ( that is not closed');
    this.flags = outerFlags;
    return wrap(body);
  }

  #opening(): (body: Part) => Part {
    const [look, behind, sign] = this.take(/\?(<?)([=!])/y) ?? [];
    if (look) return (body) => ({ kind: 'look', behind: behind === '<', negated: sign === '!', body });
    if (this.take(/\?>/y)) return (body) => ({ kind: 'atomic', body });

    const flags = this.take(/\?([a-zA-Z]*)(?:-([a-zA-Z]*))?:/y);
    if (flags) {
      this.#setFlags(flags);
      return (body) => body;
    }

    const group = ++this.#groupCount;
    const name = this.take(/\?<([a-zA-Z][a-zA-Z\d]*)>/y)?.[1];
    if (name !== undefined && this.#groupNames.has(name)) throw this.invalid(`has two groups named ${name}`);
    if (name !== undefined) this.#groupNames.set(name, group);
    return (body) => ({ kind: 'group', group, body });
  }
}

export function parsePattern(source: string): Pattern {
  return new Parser(source).pattern();
}
