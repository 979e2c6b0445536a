/** Sentences and words as Java's BreakIterator finds them. Its rules are older than Unicode's, which `Intl.Segmenter` has. */
import { unsupported } from '../../errors/error.ts';
import { STRING } from '../../plan/types.ts';
import { remembering } from '../../values/remembering.ts';
import { withDefaults } from '../defaults.ts';
import type { FunctionTable } from '../definition.ts';
import { hosted, stringLiteral, STRINGS } from './forms.ts';

const { raw } = String;

const SPACE = raw`\t\r\f\n\u2028\p{Zs}`;
const CLOSING = raw`\p{Pe}\p{Pf}"'`;
const PERIOD = raw`.\uff0e`;
const STOP = raw`!?\u3002\uff01\uff1f`;
const DANDA = raw`[\u0964\u0965]`;
const OPENING = raw`(?:["']|[^\p{L}\p{N}${SPACE}${CLOSING}${STOP}${PERIOD},\u2029])`;

const AFTER_PERIOD = `[${PERIOD}][${PERIOD}${CLOSING}]*`;
const SENTENCE_END = [
  raw`[${STOP}][${STOP}${PERIOD}${CLOSING}]*[${SPACE}]*\u2029?`,
  raw`${AFTER_PERIOD}[${SPACE}]*(?=${OPENING}+\p{L})`,
  raw`${AFTER_PERIOD}[${SPACE}]+(?=(?!\p{Ll})\p{L})`,
  raw`${AFTER_PERIOD}[${SPACE}]{2,}(?=\p{L})`,
  `${DANDA}[${SPACE}]*`,
  raw`\u2029`,
].join('|');

/** Java gives up on a period that only symbols follow, and makes a sentence of it alone. */
const LAST_PERIOD = `(?!${AFTER_PERIOD}$)${AFTER_PERIOD}[${SPACE}]*${OPENING}+$`;
const SENTENCE = `(?=${LAST_PERIOD}).|(?=.).*?(?:${SENTENCE_END}|(?=${LAST_PERIOD})|$)`;

const KANJI = raw`[\u3005\u4e00-\u9fa5\uf900-\ufa2d]`;
const KANA_MARKS = raw`\u3099-\u309c\u30fb\u30fc`;
const KATAKANA = raw`[\u30a1-\u30fa\u30fd\u30fe${KANA_MARKS}]`;
const HIRAGANA = raw`[\u3041-\u3094\u309d\u309e${KANA_MARKS}]`;
const ACCENTS = raw`[\p{Mn}\p{Me}\p{Cf}]*`;

const LETTERS = raw`(?:(?!${KANJI}|${KATAKANA}|${HIRAGANA})[\p{L}\p{Mc}]${ACCENTS})+`;
const DIGITS = raw`(?:\p{N}${ACCENTS})+`;
const WORD = raw`${LETTERS}(?:[\p{Pd}\p{Pc}\u2027"'.]${LETTERS})*${DANDA}?`;
const NUMBER = raw`${DIGITS}(?:["',\u066b.]${DIGITS})*`;
const MIXED = raw`(?:${NUMBER}${WORD})*(?:${NUMBER}[%&\u00a2\u066a\u2030\u2031]?)?`;
const TOKEN = [
  `${WORD}${MIXED}`,
  raw`(?=\p{N})${MIXED}`,
  raw`(?!\u00a2)[\p{Sc}#.]${MIXED}`,
  `${KATAKANA}+|${HIRAGANA}+|${KANJI}+`,
].join('|');

const compiled = remembering((source) => new RegExp(source, 'gsu'));

function sentencesOf(text: string | null, language: string | null): string[][] | undefined {
  if (language?.toLowerCase() === 'th') throw unsupported('Finding the words of Thai');
  const wordsOf = (sentence: string) =>
    (sentence.match(compiled(TOKEN)) ?? []).filter((token) => /^[\p{L}\p{Nd}]/u.test(token.charAt(0)));
  return text === null ? undefined : (text.match(compiled(SENTENCE)) ?? []).map(wordsOf);
}

export const sentences: FunctionTable = {
  /** Java has the same rules for every country, and for every language but Thai. */
  sentences: withDefaults(
    hosted({
      name: 'sentences',
      parameters: [STRING, STRING, STRING],
      returns: { kind: 'array', element: STRINGS },
      takesNulls: true,
      run: sentencesOf,
    }),
    stringLiteral(''),
    stringLiteral(''),
  ),
};
