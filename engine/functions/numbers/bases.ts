/** Numbers and bytes written in other bases. */
import { RingsideError } from '../../errors/error.ts';
import { BIGINT, BINARY, INT, isNumeric, STRING } from '../../plan/types.ts';
import type { FunctionTable } from '../definition.ts';
import { expectType, simple } from '../signatures.ts';

const ALL_ONES = 2n ** 64n - 1n;

function isBase(base: number): boolean {
  return base >= 2 && base <= 36;
}

/** Reads up to the first character that is no digit. What does not fit in 64 bits is the most that does. */
function unsignedValue(digits: string, base: number, ansi: boolean): bigint {
  let value = 0n;
  for (const character of digits) {
    const digit = Number.parseInt(character, base);
    if (Number.isNaN(digit)) break;
    value = value * BigInt(base) + BigInt(digit);
    if (value <= ALL_ONES) continue;
    if (ansi) throw new RingsideError('ARITHMETIC_OVERFLOW', 'A number given to conv does not fit in 64 bits.');
    return ALL_ONES;
  }
  return value;
}

/** The result is unsigned, unless the base that it is asked in is negative. */
function convert(text: string, from: number, to: number, ansi: boolean): string | null {
  const trimmed = text.replace(/^ +/, '');
  if (!isBase(from) || !isBase(Math.abs(to)) || trimmed === '') return null;

  const negative = trimmed.startsWith('-');
  const value = BigInt.asIntN(64, unsignedValue(trimmed.slice(Number(negative)), from, ansi));
  const written = (bits: bigint) => BigInt.asUintN(64, bits).toString(Math.abs(to)).toUpperCase();
  if (to < 0) return `${negative || value < 0n ? '-' : ''}${written(value < 0n ? -value : value)}`;
  return written(!negative ? value : value < 0n ? ALL_ONES : -value);
}

export const bases: FunctionTable = {
  bin: simple({ takes: [BIGINT], returns: STRING, sql: ([value]) => `bin(${value})` }),
  hex: {
    kind: 'scalar',
    arity: [1, 1],
    bind: ([arg], site) => ({
      args: [expectType(arg, isNumeric(arg.type) ? BIGINT : [STRING, BINARY], site)],
      type: STRING,
    }),
    lower: ([value]) => `hex(${value})`,
  },
  unhex: simple({
    takes: [STRING],
    returns: BINARY,
    nullable: true,
    sql: ([text], lowering) =>
      lowering.share(
        [text],
        (digits) => `CASE WHEN regexp_full_match(${digits}, '[0-9A-Fa-f]*') THEN unhex(${digits}) END`,
      ),
  }),
  conv: {
    kind: 'scalar',
    arity: [3, 3],
    bind: ([text, from, to], site) => ({
      args: [expectType(text, STRING, site), expectType(from, INT, site), expectType(to, INT, site)],
      type: STRING,
      nullable: true,
    }),
    lower(args, { ansi }, lowering) {
      const run = (text: string, from: number, to: number) => convert(text, from, to, ansi);
      return lowering.host({ name: `conv ${ansi}`, parameters: [STRING, INT, INT], returns: STRING, run }, ...args);
    },
  },
};
