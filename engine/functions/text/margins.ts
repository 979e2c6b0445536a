/** Trimming and padding. */
import { literal } from '../../plan/expressions.ts';
import { BINARY, INT, STRING } from '../../plan/types.ts';
import type { FunctionTable, HostFunction, ScalarFunction } from '../definition.ts';
import { expectType } from '../signatures.ts';
import { boundedSql, isBinary, sharedType, stringLiteral } from './forms.ts';

/** With two arguments, the characters to remove come first, as they do in `TRIM(BOTH characters FROM text)`. */
function trimming(name: string, side: string): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [1, 2],
    label: (args) => (args.length === 1 ? `${name}(${args[0]})` : `TRIM(${side} ${args[0]} FROM ${args[1]})`),
    bind: (args, site) => ({ args: args.map((arg) => expectType(arg, STRING, site)), type: STRING }),
    lower(args, _call, lowering) {
      if (args.length === 2) return `${name}(${args[1]}, ${args[0]})`;
      // Most values have nothing to trim, and looking costs a third of what trimming does.
      return lowering.share([args[0]], (text) => {
        const padded = `starts_with(${text}, ' ') OR ends_with(${text}, ' ')`;
        return `CASE WHEN ${padded} THEN ${name}(${text}, ' ') ELSE ${text} END`;
      });
    },
  };
}

function paddingBytes(name: 'lpad' | 'rpad'): HostFunction {
  const run = (bytes: Uint8Array, size: number, pad: Uint8Array) => {
    if (size <= bytes.length || pad.length === 0) return bytes.subarray(0, Math.max(size, 0));
    const filling = Buffer.alloc(size - bytes.length, pad);
    return Buffer.concat(name === 'lpad' ? [filling, bytes] : [bytes, filling]);
  };
  return { name, parameters: [BINARY, INT, BINARY], returns: BINARY, run };
}

function padding(name: 'lpad' | 'rpad'): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [2, 3],
    label: (args, _name, [value]) =>
      `${name}(${args[0]}, ${args[1]}, ${args.at(2) ?? (isBinary(value) ? "X'00'" : ' ')})`,
    bind(args, site) {
      const [value, size] = args;
      const pad = args.at(2) ?? (isBinary(value) ? literal(Uint8Array.of(0), BINARY) : stringLiteral(' '));
      const type = sharedType([value, pad]);
      return { args: [expectType(value, type, site), expectType(size, INT, site), expectType(pad, type, site)], type };
    },
    lower: ([original, wanted, filler], { type }, lowering) =>
      lowering.share([original, wanted, filler], (value, size, pad) => {
        const bounded = boundedSql(size, size);
        if (type.kind === 'binary') return lowering.host(paddingBytes(name), value, bounded, pad);

        // The kernel fails where it has nothing to pad with, and Spark then only cuts.
        const cut = `left(${value}, CASE WHEN ${size} < 0 THEN 0 ELSE ${size} END)`;
        return `CASE WHEN ${pad} = '' THEN ${cut} ELSE ${name}(${value}, ${bounded}, ${pad}) END`;
      }),
  };
}

export const margins: FunctionTable = {
  trim: trimming('trim', 'BOTH'),
  ltrim: trimming('ltrim', 'LEADING'),
  rtrim: trimming('rtrim', 'TRAILING'),
  btrim: { kind: 'macro', arity: [1, 2], expand: (args, site) => site.call('trim', ...args.toReversed()) },
  lpad: padding('lpad'),
  rpad: padding('rpad'),
};
