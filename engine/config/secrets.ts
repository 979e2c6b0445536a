/** What counts as a secret, for events, the results of commands and the history of shells. */
import { declaredSettings } from './settings.ts';

export const HIDDEN = '*********(redacted)';

/** A provider of credentials is the name of a class, and `token` is also a function of CQL. */
const SURE_WORDS = 'secret|password|passwd|credential(?!s?[._-]?provider)|(?:access|api)[._-]?key|private[._ -]?key';

/** Spark's default of `spark.redaction.regex`, and more. */
const WORDS = `${SURE_WORDS}|token`;
const WORD = new RegExp(WORDS, 'i');

/** `password 'x'` or `'password' = "x"`, as in the options of a statement. */
const OPTION = new RegExp(
  `((?:${WORDS}|\\.pem)[\\w.]{0,40}['"\`]?[\\s=]{1,20})(?:'(?:[^'\\\\]|\\\\.|'')*'?|"(?:[^"\\\\]|\\\\.)*"?)`,
  'gis',
);
const URL_PASSWORD = /(:\/\/[^\s/:@]{0,200}:)[^\s/]{1,200}@/g;
const MENTION = new RegExp(`${SURE_WORDS}|token['"\`]?\\s*[=,'"]|\\.pem\\b|://[^\\s/]*:[^\\s/]*@`, 'i');

export function hasSecretWord(text: string): boolean {
  return WORD.test(text);
}

/** It may be under the name of a ring, as `spark.sql.catalog.NAME.KEY`. */
export function isSecretKey(key: string): boolean {
  const inner = key.slice(Math.max(0, key.lastIndexOf('spark.cassandra.')));
  return hasSecretWord(key) || declaredSettings.get(inner)?.secret === true;
}

/** Hides quoted options with such names, and passwords in URLs. */
export function withoutSecrets(text: string): string {
  return text.replace(OPTION, `$1'${HIDDEN}'`).replace(URL_PASSWORD, `$1${HIDDEN}@`);
}

/** For SQL or JavaScript, in which a secret cannot be told from the text around it. */
export function mayHoldSecret(code: string): boolean {
  return MENTION.test(code);
}
