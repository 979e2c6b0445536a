import type { Spelling } from './strings.ts';
import { checkWidth } from './unfit.ts';

const HEX_DIGITS = '0123456789abcdef';
const DASH = 0x2d;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const VERSION_DIGIT = 14;

export const uuidSpelling: Spelling = {
  expected: 'a UUID',
  maxLength: 36,
  // Digit by digit, since keys are often UUIDs and a string for each would be most of the cost of a scan.
  print(bytes, start, end, target, at) {
    checkWidth(end - start, 16);
    let position = at;
    for (let index = 0; index < 16; index++) {
      if (index === 4 || index === 6 || index === 8 || index === 10) target[position++] = DASH;
      const byte = bytes[start + index] ?? 0;
      target[position++] = HEX_DIGITS.charCodeAt(byte >> 4);
      target[position++] = HEX_DIGITS.charCodeAt(byte & 15);
    }
    return position - at;
  },
  parse: (text) => (UUID.test(text) ? Buffer.from(text.replaceAll('-', ''), 'hex') : undefined),
};

export const timeuuidSpelling: Spelling = {
  ...uuidSpelling,
  expected: 'a UUID of version 1',
  parse: (text) => (text[VERSION_DIGIT] === '1' ? uuidSpelling.parse(text) : undefined),
};
