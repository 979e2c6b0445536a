/** Bytes spelt as text: base 64, base 32 and hexadecimal. */
import { RingsideError } from '../../errors/error.ts';
import { cast, literal } from '../../plan/expressions.ts';
import { BINARY, STRING } from '../../plan/types.ts';
import type { FunctionTable, HostFunction, Macro } from '../definition.ts';
import { expectConstant, expectType, simple } from '../signatures.ts';
import { quote } from '../sql-text.ts';
import { hosted, stringLiteral } from './forms.ts';

/** Spark writes base 64 as mail does, in lines. */
const LINE = { characters: 76, bytes: 57, end: '\r\n' };

const CANONICAL_BASE64 = '(?:[A-Za-z0-9+/]{4})*(?:[A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?';
const NOT_BASE64 = /[^A-Za-z\d+/]/g;
const BASE32 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567';

/** Skips what is not of the alphabet, as Java's MIME decoder does. Padding is optional, but must be right. */
function fromBase64(text: string): Uint8Array | undefined {
  const [, body = '', padding = '', rest = ''] = /^([^=]*)(=*)(.*)$/s.exec(text) ?? [];
  const digits = body.replace(NOT_BASE64, '');
  const spare = digits.length % 4;
  const complete = padding === '' ? spare !== 1 : spare > 1 && spare + padding.length >= 4;
  return complete && rest.replace(NOT_BASE64, '') === '' ? Buffer.from(digits, 'base64') : undefined;
}

function notConvertible(text: string, format: string): never {
  const detail = `'${text}' is not valid ${format}. Use try_to_binary to get NULL instead.`;
  throw new RingsideError('CONVERSION_INVALID_INPUT', detail);
}

const unbase64: HostFunction = {
  name: 'unbase64',
  parameters: [STRING],
  returns: BINARY,
  run: (text: string) => fromBase64(text) ?? notConvertible(text, 'base64'),
};

/** What `to_binary` takes: nothing is skipped but white space before the padding. */
function readStrictly(text: string, format: string): Uint8Array | undefined {
  if (format === 'hex') {
    return /^[\da-f]*$/i.test(text) ? Buffer.from(text.length % 2 === 0 ? text : `0${text}`, 'hex') : undefined;
  }
  const wellFormed = /^[A-Za-z\d+/ \t-\r]*={0,2}$/.test(text);
  return wellFormed && (!text.endsWith('=') || text.replace(/\s/g, '').length % 4 === 0) ? fromBase64(text) : undefined;
}

function toBinary(orNull: boolean): Macro {
  return {
    kind: 'macro',
    arity: [1, 2],
    expand(args, site) {
      const text = expectType(args[0], STRING, site);
      const written = expectConstant(expectType(args.at(1) ?? stringLiteral('hex'), STRING, site), 'the format', site);

      const format = typeof written === 'string' ? written.toLowerCase() : undefined;
      if (format === 'utf-8' || format === 'utf8') return cast(text, BINARY);
      if (format === 'hex' || format === 'base64') {
        return site.call(orNull ? '$try_to_binary' : '$to_binary', text, stringLiteral(format));
      }
      if (orNull || format === undefined) return literal(null, BINARY);
      throw site.mismatch('INVALID_ARG_VALUE', "the format must be 'hex', 'utf-8', 'utf8' or 'base64'");
    },
  };
}

function bitsOf(values: Iterable<number>, width: number): string {
  return Array.from(values, (value) => value.toString(2).padStart(width, '0')).join('');
}

function toBase32(bytes: Uint8Array): string {
  const digits = bitsOf(bytes, 8).replace(/.{1,5}/g, (bits) => BASE32.charAt(parseInt(bits.padEnd(5, '0'), 2)));
  return digits.padEnd(Math.ceil(digits.length / 8) * 8, '=');
}

/** Spark skips what is not of the alphabet, stops at padding, and makes a byte even of one last digit. */
function fromBase32(text: string): Uint8Array {
  const digits = text.replace(/=.*|[^A-Za-z2-7]/gs, '').toUpperCase();
  const filled = digits.length % 8 === 1 ? `${digits.slice(0, -1)}${digits.at(-2) ?? 'A'}${digits.slice(-1)}` : digits;
  const bits = bitsOf(
    Array.from(filled, (digit) => BASE32.indexOf(digit)),
    5,
  );
  return Uint8Array.from(bits.match(/.{8}/g) ?? [], (byte) => parseInt(byte, 2));
}

const conversion = { parameters: [STRING, STRING], returns: BINARY };

export const encodings: FunctionTable = {
  base64: simple({
    takes: [BINARY],
    returns: STRING,
    sql: ([value], lowering) =>
      lowering.share([value], (bytes) => {
        const lines = `regexp_extract_all(base64(${bytes}), '.{1,${LINE.characters}}')`;
        const joined = `array_to_string(${lines}, ${quote(LINE.end)})`;
        return `CASE WHEN octet_length(${bytes}) <= ${LINE.bytes} THEN base64(${bytes}) ELSE ${joined} END`;
      }),
  }),
  unbase64: simple({
    takes: [STRING],
    returns: BINARY,
    sql: ([value], lowering) =>
      lowering.share([value], (text) => {
        const canonical = `regexp_full_match(${text}, '${CANONICAL_BASE64}')`;
        return `CASE WHEN ${canonical} THEN from_base64(${text}) ELSE ${lowering.host(unbase64, text)} END`;
      }),
  }),
  to_base32: hosted({ name: 'to_base32', parameters: [BINARY], returns: STRING, run: toBase32 }),
  from_base32: hosted({ name: 'from_base32', parameters: [STRING], returns: BINARY, run: fromBase32 }),

  to_binary: toBinary(false),
  try_to_binary: toBinary(true),
  $to_binary: hosted({
    ...conversion,
    name: 'to_binary',
    run: (text: string, format: string) => readStrictly(text, format) ?? notConvertible(text, format),
  }),
  $try_to_binary: hosted({ ...conversion, name: 'try_to_binary', run: readStrictly }, true),
};
