/** The functions of regular expressions in JavaScript, for the patterns and texts that the kernel cannot take. */
import { RingsideError } from '../../../errors/error.ts';
import { BOOLEAN, INT, STRING } from '../../../plan/types.ts';
import type { HostFunction } from '../../definition.ts';
import { STRINGS } from '../forms.ts';
import { type Matcher, matcherOf } from './matcher.ts';
import { parseReplacement } from './replacement.ts';

/** Java writes half of a character as a question mark. */
function whole(text: string): string {
  return text.isWellFormed() ? text : text.replace(/\p{Surrogate}/gu, '?');
}

/** Spark looks at the number of the group only once something has matched. */
function groupOf(matcher: Matcher, match: RegExpExecArray, group: number): string {
  const { source, groupCount } = matcher.pattern;
  if (group >= 0 && group <= groupCount) return whole(matcher.group(match, group));
  throw new RingsideError(
    'INVALID_PARAMETER_VALUE.REGEX_GROUP_INDEX',
    `The regular expression '${source}' has no group ${group}: its groups go from 0, the whole match, to ${groupCount}.`,
  );
}

export const test: HostFunction = {
  name: 'rlike',
  parameters: [STRING, STRING],
  returns: BOOLEAN,
  run: (text: string, source: string) => matcherOf(source).first(text) !== null,
};

export const position: HostFunction = {
  name: 'regexp_instr',
  parameters: [STRING, STRING, INT],
  returns: INT,
  run(text: string, source: string) {
    const match = matcherOf(source).first(text);
    return match ? Array.from(text.slice(0, match.index)).length + 1 : 0;
  },
};

export const extract: HostFunction = {
  name: 'regexp_extract',
  parameters: [STRING, STRING, INT],
  returns: STRING,
  run(text: string, source: string, group: number) {
    const matcher = matcherOf(source);
    const match = matcher.first(text);
    return match ? groupOf(matcher, match, group) : '';
  },
};

export const extractAll: HostFunction = {
  name: 'regexp_extract_all',
  parameters: [STRING, STRING, INT],
  returns: STRINGS,
  run(text: string, source: string, group: number) {
    const matcher = matcherOf(source);
    return matcher.all(text).map((match) => groupOf(matcher, match, group));
  },
};

/** The text before each match, and then the text after the last. */
function around(matches: readonly RegExpExecArray[], text: string): string[] {
  const starts = [0, ...matches.map((match) => match.index + match[0].length)];
  return starts.map((start, at) => text.slice(start, matches[at]?.index));
}

export const replace: HostFunction = {
  name: 'regexp_replace',
  parameters: [STRING, STRING, STRING, INT],
  returns: STRING,
  run(text: string, source: string, written: string, start: number) {
    const matcher = matcherOf(source);
    // The text seems to begin at the start: anchors and lookbehinds see nothing before it.
    const from =
      start === 1
        ? 0
        : Array.from(text)
            .slice(0, start - 1)
            .join('').length;
    const searched = text.slice(from);
    const matches = start > 1 && searched === '' ? [] : matcher.all(searched);
    if (matches.length === 0) return text;

    const replacement = parseReplacement(written, matcher.pattern);
    if (!replacement) {
      const problem = `The replacement '${written}' has a $ that names no group of '${source}', or ends in a backslash.`;
      throw new RingsideError('INVALID_REGEXP_REPLACE', problem);
    }
    const replaced = matches.map((match) =>
      replacement.map((piece) => (typeof piece === 'string' ? piece : matcher.group(match, piece))).join(''),
    );
    const pieces = around(matches, searched).map((kept, at) => kept + (replaced[at] ?? ''));
    return whole(text.slice(0, from) + pieces.join(''));
  },
};

export const split: HostFunction = {
  name: 'split',
  parameters: [STRING, STRING, INT],
  returns: STRINGS,
  run(text: string, source: string, limit: number) {
    const cuts = limit > 0 ? limit - 1 : Infinity;
    if (source === '' && text !== '') {
      const characters = Array.from(text);
      return cuts < characters.length ? [...characters.slice(0, cuts), characters.slice(cuts).join('')] : characters;
    }
    // An empty match at the start makes no empty piece.
    const matches = matcherOf(source)
      .all(text)
      .filter((match) => match.index + match[0].length > 0);
    return around(matches.slice(0, cuts), text).map(whole);
  },
};
