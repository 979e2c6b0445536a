/** Text as bytes in a character set. */
import { isUtf8 } from 'node:buffer';

import { RingsideError } from '../../errors/error.ts';
import { cast, type Expr, literal } from '../../plan/expressions.ts';
import { BINARY, BOOLEAN, type DataType, STRING } from '../../plan/types.ts';
import type { Value } from '../../values/value.ts';
import type { Args, CallSite, FunctionTable, HostFunction, ScalarFunction } from '../definition.ts';
import { expectType, literalValue } from '../signatures.ts';
import { findCharset } from './formats/character-sets.ts';
import { hosted, isBinary } from './forms.ts';

function malformed(name: string, charset: string): never {
  throw new RingsideError('MALFORMED_CHARACTER_CODING', `${name} was given a value that ${charset} cannot hold.`);
}

const encoding: HostFunction = {
  name: 'encode',
  parameters: [STRING, STRING, BOOLEAN, BOOLEAN],
  returns: BINARY,
  run(text: string, name: string, javaNames: boolean, lenient: boolean) {
    const charset = findCharset(name, javaNames);
    const replaced = () =>
      Buffer.concat(Array.from(text, (character) => charset.encode(character) ?? Buffer.from('?')));
    return charset.encode(text) ?? (lenient ? replaced() : malformed('encode', name));
  },
};

const decoding: HostFunction = {
  name: 'decode',
  parameters: [BINARY, STRING, BOOLEAN, BOOLEAN],
  returns: STRING,
  run(bytes: Uint8Array, name: string, javaNames: boolean, lenient: boolean) {
    const charset = findCharset(name, javaNames);
    const text = charset.decode(Buffer.from(bytes));
    return text ?? (lenient ? charset.decodeLeniently?.(Buffer.from(bytes)) : undefined) ?? malformed('decode', name);
  },
};

/** Takes a value and the name of a character set, and adds the settings that JavaScript needs. */
function coding(from: DataType, to: DataType, lower: ScalarFunction['lower']): ScalarFunction {
  const settings = ['spark.sql.legacy.javaCharsets', 'spark.sql.legacy.codingErrorAction'] as const;
  return {
    kind: 'scalar',
    arity: [2, 2],
    bind([value, charset], site) {
      const flags = settings.map((key) => literal(site.settings.get(key), BOOLEAN));
      return { args: [expectType(value, from, site), expectType(charset, STRING, site), ...flags], type: to };
    },
    lower,
  };
}

function namesUtf8(charset: Expr | undefined): boolean {
  const name = literalValue(charset);
  return typeof name === 'string' && name.toLowerCase() === 'utf-8';
}

/** `decode(value, search, result, ..., otherwise)` is a CASE in which NULL equals NULL. */
function decodeAsCase([value, ...rest]: Args<Expr>, site: CallSite): Expr {
  const isSearch = (index: number) => index % 2 === 0 && index < rest.length - 1;
  const branches = rest.map((arg, index) => (isSearch(index) ? site.call('<=>', value, arg) : arg));
  // In Spark the missing default is a NULL of text, which has a say in the type of the result.
  return site.call('$case', ...branches, ...(rest.length % 2 === 0 ? [literal(null, STRING)] : []));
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

const encode = coding(STRING, BINARY, ([text, ...rest], { args }, lowering) =>
  namesUtf8(args[1]) ? `encode(${text})` : lowering.host(encoding, text, ...rest),
);

const decode = coding(BINARY, STRING, ([value, ...rest], { args }, lowering) => {
  if (!namesUtf8(args[1])) return lowering.host(decoding, value, ...rest);
  // The value is computed outside `try`, which would hide its errors.
  const bytes = lowering.variable();
  const text = `coalesce(try(decode(${bytes})), ${lowering.host(decoding, bytes, ...rest)})`;
  return `list_extract(list_transform([${value}], lambda ${bytes}: ${text}), 1)`;
});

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
