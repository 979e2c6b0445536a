/** cassandra-driver's Duration will not do: it prints 18 months as 2y6mo, and skips what it cannot parse. */
import { readVint, vintBytes } from './integers.ts';
import type { Spelling } from './strings.ts';
import { UnfitValue } from './unfit.ts';

/** The three signed numbers of a duration, which are months, days and nanoseconds, and the units that spell each. */
const PARTS = [
  { bits: 32, units: { y: 12n, mo: 1n } },
  { bits: 32, units: { d: 1n } },
  {
    bits: 64,
    units: { h: 3_600_000_000_000n, m: 60_000_000_000n, s: 1_000_000_000n, ms: 1_000_000n, us: 1000n, ns: 1n },
  },
].map(({ bits, units }) => ({ bits, units: Object.entries(units) as [string, bigint][] }));

const TERMS = PARTS.flatMap(({ units }) => units.map(([unit]) => `(?:(?<${unit}>\\d{1,19})${unit})?`));
const DURATION = new RegExp(`^-?(?=\\d)${TERMS.join('')}$`, 'i');

export const durationSpelling: Spelling = {
  expected: 'a duration such as 1y2mo3d4h5m6s7ms8us9ns',
  maxLength: 64,

  print(bytes, start, limit, target, at) {
    let [sign, text, position] = ['', '', start];
    for (const { bits, units } of PARTS) {
      const { value: zigzag, end } = readVint(bytes, position, limit);
      if (zigzag >> BigInt(bits) > 0n) throw new UnfitValue(`a part of a duration has more than ${bits} bits`);
      position = end;
      if (zigzag & 1n) sign = '-';

      let rest = (zigzag + 1n) >> 1n;
      for (const [unit, size] of units) {
        if (rest >= size) text += `${rest / size}${unit}`;
        rest %= size;
      }
    }
    return target.write(sign + (text || '0s'), at);
  },

  parse(text) {
    const counts = DURATION.exec(text)?.groups;
    if (!counts) return undefined;

    const sign = text.startsWith('-') ? -1n : 1n;
    const encoded: Buffer[] = [];
    for (const { bits, units } of PARTS) {
      const value = sign * units.reduce((sum, [unit, size]) => sum + BigInt(counts[unit] ?? 0) * size, 0n);
      if (value !== BigInt.asIntN(bits, value)) return undefined;
      encoded.push(vintBytes((value << 1n) ^ (value >> 63n)));
    }
    return Buffer.concat(encoded);
  },
};
