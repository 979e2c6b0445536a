import { RingsideError } from '../../errors/error.ts';
import { STRING } from '../../plan/types.ts';
import type { FunctionTable, ScalarFunction } from '../definition.ts';
import { expectExactly, simple } from '../signatures.ts';
import { parseUri, type Uri } from './formats/uri.ts';
import { matcherOf } from './regex/matcher.ts';

const parts = new Map<string, (uri: Uri) => string | undefined>([
  ['PROTOCOL', (uri) => uri.scheme],
  ['AUTHORITY', (uri) => uri.authority],
  ['USERINFO', (uri) => uri.userInfo],
  ['HOST', (uri) => uri.host],
  ['PATH', (uri) => uri.path],
  ['QUERY', (uri) => uri.query],
  ['FILE', ({ path, query }) => (query === undefined ? path : `${path ?? ''}?${query}`)],
  ['REF', (uri) => uri.fragment],
]);

/** Spark takes the key as a regular expression. */
function parameterOf(query: string, key: string): string | undefined {
  const matcher = matcherOf(`(&|^)${key}=([^&]*)`);
  const match = matcher.first(query);
  return match ? matcher.group(match, 2) : undefined;
}

function partOf(strict: boolean, text: string, part: string, key?: string): string | undefined {
  if (key !== undefined && part !== 'QUERY') return undefined;
  const uri = parseUri(text);
  if (!uri && strict)
    throw new RingsideError('INVALID_URL', `'${text}' is no URL. Use try_parse_url to get NULL instead.`);

  const found = uri && parts.get(part)?.(uri);
  return key === undefined || found === undefined ? found : parameterOf(found, key);
}

function parsing(orNull: boolean): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [2, 3],
    bind: (args, site) => ({ args: args.map((arg) => expectExactly(arg, STRING, site)), type: STRING, nullable: true }),
    lower(args, { ansi }, lowering) {
      const strict = ansi && !orNull;
      const run = (text: string, part: string, key?: string) => partOf(strict, text, part, key);
      return lowering.host(
        { name: strict ? 'parse_url' : 'try_parse_url', parameters: args.map(() => STRING), returns: STRING, run },
        ...args,
      );
    },
  };
}

/** Java reads the two characters after a % as a number that may have a sign. */
const ESCAPE = String.raw`%(?:[\da-f+][\da-f]|-0)`;

function decodeForm(text: string): string | undefined {
  if (new RegExp(`(?!${ESCAPE})%`, 'i').test(text)) return undefined;
  return text.replace(new RegExp(`\\+|(?:${ESCAPE})+`, 'gi'), (run) => {
    // To Java an encoded surrogate is one fault, not three.
    const hex = run
      .replace(/%ed%[ab].(%[89ab].)?/gi, 'ff')
      .replace(/%[+-]/g, '0')
      .replaceAll('%', '');
    return run === '+' ? ' ' : Buffer.from(hex, 'hex').toString();
  });
}

function decoding(name: string, run: (text: string) => string | undefined): ScalarFunction {
  return simple({
    takes: [STRING],
    returns: STRING,
    nullable: true,
    sql: ([value], lowering) =>
      lowering.share([value], (text) => {
        const escapesOnlyAscii = `regexp_full_match(${text}, '(?:[^%]|%[0-7][0-9a-fA-F])*')`;
        const general = lowering.host({ name, parameters: [STRING], returns: STRING, run }, text);
        return `CASE WHEN ${escapesOnlyAscii} THEN url_decode(replace(${text}, '+', ' ')) ELSE ${general} END`;
      }),
  });
}

export const urls: FunctionTable = {
  parse_url: parsing(false),
  try_parse_url: parsing(true),
  /** As an HTML form is encoded, which differs from the kernel's way in three characters. */
  url_encode: simple({
    takes: [STRING],
    returns: STRING,
    sql: ([text]) => `replace(replace(replace(url_encode(${text}), '%20', '+'), '%2A', '*'), '~', '%7E')`,
  }),
  url_decode: decoding('url_decode', (text) => {
    const decoded = decodeForm(text);
    if (decoded !== undefined) return decoded;
    const detail = `'${text}' has a % without two hexadecimal digits. Use try_url_decode to get NULL instead.`;
    throw new RingsideError('CANNOT_DECODE_URL', detail);
  }),
  try_url_decode: decoding('try_url_decode', decodeForm),
};
