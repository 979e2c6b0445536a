/** Text as bytes in a character set. */
import { isAscii, isUtf8 } from 'node:buffer';

import { RingsideError } from '../../errors/error.ts';
import { cast, type Expr } from '../../plan/expressions.ts';
import { BINARY, BOOLEAN, type DataType, STRING } from '../../plan/types.ts';
import type { Value } from '../../values/value.ts';
import type { Args, CallSite, FunctionTable, HostFunction, ScalarFunction } from '../definition.ts';
import { expectType } from '../signatures.ts';
import { hosted, isBinary, literalValue } from './forms.ts';

/** Each gives nothing for what it cannot convert. */
interface Charset {
  encode(text: string): Uint8Array | undefined;
  decode(bytes: Buffer): string | undefined;
}

const BYTE_ORDER_MARK = '\ufeff';

function utf16(order: (bytes: Buffer) => Buffer): Charset {
  return {
    encode: (text) => order(Buffer.from(text, 'utf16le')),
    decode(bytes) {
      const text = bytes.length % 2 === 0 ? order(bytes).toString('utf16le') : undefined;
      return text?.isWellFormed() ? text : undefined;
    },
  };
}

const [littleEndian, bigEndian] = [utf16((bytes) => bytes), utf16((bytes) => bytes.swap16())];

function withoutMark(text: string | undefined): string | undefined {
  return text?.startsWith(BYTE_ORDER_MARK) ? text.slice(1) : text;
}

const utf32: Charset = {
  encode: (text) => Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0) ?? 0).buffer).swap32(),
  decode(bytes) {
    if (bytes.length % 4 !== 0) return undefined;
    const ordered = bytes.toString('hex', 0, 4) === 'fffe0000' ? bytes : bytes.swap32();
    const codes = Array.from({ length: bytes.length / 4 }, (_unused, index) => ordered.readUInt32LE(index * 4));
    if (codes.some((code) => code > 0x10ffff)) return undefined;
    return withoutMark(codes.map((code) => String.fromCodePoint(code)).join(''));
  },
};

const charsetsByName = new Map<string, Charset>(
  Object.entries({
    'us-ascii': {
      encode: (text) => (/[\u0080-\uffff]/.test(text) ? undefined : Buffer.from(text)),
      decode: (bytes) => (isAscii(bytes) ? bytes.toString() : undefined),
    },
    'iso-8859-1': {
      encode: (text) => (/[\u0100-\uffff]/.test(text) ? undefined : Buffer.from(text, 'latin1')),
      decode: (bytes) => bytes.toString('latin1'),
    },
    'utf-8': { encode: (text) => Buffer.from(text), decode: (bytes) => (isUtf8(bytes) ? bytes.toString() : undefined) },
    'utf-16': {
      encode: (text) => bigEndian.encode(text === '' ? text : BYTE_ORDER_MARK + text),
      decode: (bytes) => withoutMark((bytes.toString('hex', 0, 2) === 'fffe' ? littleEndian : bigEndian).decode(bytes)),
    },
    'utf-16be': bigEndian,
    'utf-16le': littleEndian,
    'utf-32': utf32,
  } satisfies Record<string, Charset>),
);

function coding(
  name: string,
  from: DataType,
  to: DataType,
  convert: (charset: Charset, value: never) => Value | undefined,
): HostFunction {
  const run = (value: never, written: string) => {
    const charset = charsetsByName.get(written.toLowerCase());
    if (!charset) {
      const detail = `${name} has no character set '${written}'. Use ${[...charsetsByName.keys()].join(', ')}.`;
      throw new RingsideError('INVALID_PARAMETER_VALUE.CHARSET', detail);
    }
    const converted = convert(charset, value);
    if (converted !== undefined) return converted;
    throw new RingsideError('MALFORMED_CHARACTER_CODING', `${name} was given a value that ${written} cannot hold.`);
  };
  return { name, parameters: [from, STRING], returns: to, run };
}

const encoding = coding('encode', STRING, BINARY, (charset, text: string) => charset.encode(text));
const decoding = coding('decode', BINARY, STRING, (charset, bytes: Uint8Array) => charset.decode(Buffer.from(bytes)));

function namesUtf8(charset: Expr | undefined): boolean {
  const name = literalValue(charset);
  return typeof name === 'string' && name.toLowerCase() === 'utf-8';
}

/** `decode(value, search, result, ..., otherwise)` is a CASE in which NULL equals NULL. */
function decodeAsCase([value, ...rest]: Args<Expr>, site: CallSite): Expr {
  const isSearch = (index: number) => index % 2 === 0 && index < rest.length - 1;
  return site.call('$case', ...rest.map((arg, index) => (isSearch(index) ? site.call('<=>', value, arg) : arg)));
}

/** A STRING here is always valid, so only bytes, or a cast of them that is written in the call, can be invalid. */
function validating(name: string, returns: DataType, run: (bytes: Buffer) => Value): ScalarFunction {
  return {
    ...hosted({ name, parameters: [BINARY], returns, run: (bytes: Uint8Array) => run(Buffer.from(bytes)) }),
    bind([given], site) {
      const text = expectType(given, STRING, site);
      const bytes = text.kind === 'cast' && isBinary(text.child) ? text.child : cast(text, BINARY);
      return { args: [bytes], type: returns, nullable: true };
    },
  };
}

const encode: ScalarFunction = {
  ...hosted(encoding),
  lower: ([text, charset], { args }, { host }) =>
    namesUtf8(args[1]) ? `encode(${text})` : host(encoding, text, charset),
};

const decode: ScalarFunction = {
  ...hosted(decoding),
  lower([value, charset], { args }, { variable, host }) {
    if (!namesUtf8(args[1])) return host(decoding, value, charset);
    // The value is computed outside `try`, which would hide its errors.
    const bytes = variable();
    const text = `coalesce(try(decode(${bytes})), ${host(decoding, bytes, charset)})`;
    return `list_extract(list_transform([${value}], lambda ${bytes}: ${text}), 1)`;
  },
};

export const charsets: FunctionTable = {
  encode,
  decode: {
    kind: 'macro',
    arity: [2, Infinity],
    expand: (args, site) => (args.length === 2 ? site.call('$decode', ...args) : decodeAsCase(args, site)),
  },
  $decode: decode,

  is_valid_utf8: validating('is_valid_utf8', BOOLEAN, isUtf8),
  make_valid_utf8: validating('make_valid_utf8', STRING, (bytes) => bytes.toString()),
  try_validate_utf8: validating('try_validate_utf8', STRING, (bytes) => (isUtf8(bytes) ? bytes.toString() : null)),
  validate_utf8: validating('validate_utf8', STRING, (bytes) => {
    if (isUtf8(bytes)) return bytes.toString();
    throw new RingsideError('INVALID_UTF8_STRING', `X'${bytes.toString('hex').toUpperCase()}' is not valid UTF-8.`);
  }),
};
