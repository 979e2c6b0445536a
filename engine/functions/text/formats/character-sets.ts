import { isUtf8 } from 'node:buffer';

import { RingsideError, unsupported } from '../../../errors/error.ts';

/** Each gives nothing for what it cannot convert. */
export interface Charset {
  encode(text: string): Uint8Array | undefined;
  decode(bytes: Buffer): string | undefined;
  /** Puts U+FFFD in the place of what is malformed. */
  decodeLeniently?(bytes: Buffer): string;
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

/** ASCII, and then these characters for the bytes from 128 on. U+FFFD marks a byte that means nothing. */
function singleByte(upperHalf: string): Charset {
  const characters = String.fromCharCode(...Array(128).keys()) + upperHalf.padEnd(128, '\ufffd');
  const decodeLeniently = (bytes: Buffer) => Array.from(bytes, (byte) => characters.charAt(byte)).join('');
  return {
    encode(text) {
      const bytes = Array.from(text, (character) => (character === '\ufffd' ? -1 : characters.indexOf(character)));
      return bytes.includes(-1) ? undefined : Uint8Array.from(bytes);
    },
    decode(bytes) {
      const text = decodeLeniently(bytes);
      return text.includes('\ufffd') ? undefined : text;
    },
    decodeLeniently,
  };
}

const LATIN_1 = String.fromCharCode(...Array(256).keys()).slice(128);
const WINDOWS_1252 = `€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ${LATIN_1.slice(32)}`;

const [ascii, latin1] = [singleByte(''), singleByte(LATIN_1)];

const utf8: Charset = {
  encode: (text) => Buffer.from(text),
  decode: (bytes) => (isUtf8(bytes) ? bytes.toString() : undefined),
  decodeLeniently: (bytes) => bytes.toString(),
};

const utf16WithMark: Charset = {
  encode: (text) => bigEndian.encode(text === '' ? text : BYTE_ORDER_MARK + text),
  decode: (bytes) => withoutMark((bytes.toString('hex', 0, 2) === 'fffe' ? littleEndian : bigEndian).decode(bytes)),
};

const standard = new Map([
  ['us-ascii', ascii],
  ['iso-8859-1', latin1],
  ['utf-8', utf8],
  ['utf-16', utf16WithMark],
  ['utf-16be', bigEndian],
  ['utf-16le', littleEndian],
  ['utf-32', utf32],
]);

const legacy = new Map([
  ...standard,
  ...Object.entries({ ascii, latin1, utf8, 'windows-1252': singleByte(WINDOWS_1252) }),
]);

export function findCharset(name: string, javaNames: boolean): Charset {
  const charset = (javaNames ? legacy : standard).get(name.toLowerCase());
  if (charset) return charset;
  if (javaNames) throw unsupported(`The character set '${name}'`);
  const detail = `There is no character set '${name}'. Use ${[...standard.keys()].join(', ')}.`;
  throw new RingsideError('INVALID_PARAMETER_VALUE.CHARSET', detail);
}
