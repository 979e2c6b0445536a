/**
 * The kernel's own JSON functions, kept to the documents and the values for which they give Spark's answer. Everything else goes
 * to a `general` expression, which JavaScript computes.
 */
import { EVERY_ELEMENT, type Step } from '../../values/json/path.ts';
import type { Lowering } from '../definition.ts';
import { once, quote, type Sql } from '../sql-text.ts';

/** The kernel accepts a comma before a closing bracket, and NaN and Infinity. This may also match inside a string. */
const LENIENCY = String.raw`,\s*[\]}]|(?:^|[\[:,])\s*-?(?i:nan|inf(?:inity)?)\s*(?:[,\]}]|$)`;

/** Such a key needs no escape in a path, a regular expression or a document, though a document may still use `\u`. */
const PLAIN_KEY = /^[\w -]+$/;

/** The states of a matcher double with each key that it must remember. */
const PATTERNS_AT_ONCE = 5;

/** The kernel's parser takes many times a document's size from the task's memory. */
const LARGEST_DOCUMENT_BYTES = 2 ** 20;

const LARGEST_INDEX = 2 ** 31 - 1;

/** Java writes a double with no exponent from 0.001 to under ten million, and the kernel has the same digits. */
const SAME_SCALAR = String.raw`true|false|0|-?[1-9]\d*|-?(?:[1-9]\d{0,6}\.\d+|0\.0?0?[1-9]\d*)`;

/** What Spark might respell in an array or an object: escapes, characters beyond 16 bits, and numbers that are not plain. */
const RESPELLED = String.raw`\\|[^\x{0}-\x{FFFF}]|[\[:,]-?(?:\d+(?:\.\d+)?[eE]|\d{8,}\.|0\.000)|[\[:,]-0[,\]}]`;

/** True if the kernel may read the document, and reads it as Spark does. */
export function isStandard(document: Sql): Sql {
  return `CASE WHEN strlen(${document}) <= ${LARGEST_DOCUMENT_BYTES} THEN json_valid(${document}) AND NOT regexp_matches(${document}, '${LENIENCY}') END`;
}

export function opensWith(document: Sql, bracket: '[' | '{'): Sql {
  return String.raw`regexp_matches(${document}, '^\s*[${bracket}]')`;
}

export function isKernelPath(path: readonly Step[]): path is (string | number)[] {
  return path.every(
    (step) => step !== EVERY_ELEMENT && (typeof step === 'string' ? PLAIN_KEY.test(step) : step <= LARGEST_INDEX),
  );
}

/** Whether an object may have one of these keys twice. The kernel sees only the first. */
export function mayRepeat(document: Sql, keys: readonly string[]): Sql {
  const patterns = [String.raw`\\u00[2-7]`, ...keys.map((key) => String.raw`"${key}"\s*:.*"${key}"\s*:`)];
  const tests = Array.from({ length: Math.ceil(patterns.length / PATTERNS_AT_ONCE) }, (_unused, group) => {
    const some = patterns.slice(group * PATTERNS_AT_ONCE, (group + 1) * PATTERNS_AT_ONCE);
    return `regexp_matches(${document}, ${quote(`(?s)${some.join('|')}`)})`;
  });
  return `(${tests.join(' OR ')})`;
}

/** A string's own characters, and the JSON of anything else, from the kernel's JSON for it. */
export function plainTextSql(json: Sql, general: Sql): Sql {
  return `CASE WHEN starts_with(${json}, '"') THEN json_extract_string(${json}, '$')
    WHEN regexp_full_match(${json}, '${SAME_SCALAR}') THEN ${json}
    WHEN ${json} >= '[' AND NOT regexp_matches(${json}, '${RESPELLED}') THEN ${json}
    ELSE ${general} END`;
}

/** What `get_json_object` gives for a standard document. */
export function extractSql(document: Sql, path: readonly (string | number)[], general: Sql, lowering: Lowering): Sql {
  const steps = path.map((step) => (typeof step === 'string' ? `."${step}"` : `[${step}]`));
  const keys = path.filter((step) => typeof step === 'string');
  const nullIsAbsent = typeof path.at(-1) === 'string';

  return once(`CAST(json_extract(${document}, ${quote(`$${steps.join('')}`)}) AS VARCHAR)`, lowering, (json) => {
    const isAbsent = `${json} IS NULL${nullIsAbsent ? ` OR ${json} = 'null'` : ''}`;
    return `CASE WHEN ${isAbsent} THEN CASE WHEN ${mayRepeat(document, keys)} THEN ${general} END
      ELSE ${plainTextSql(json, general)} END`;
  });
}
