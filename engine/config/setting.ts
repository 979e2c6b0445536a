/** How the text of a setting becomes a value. `parse` gives `undefined` for text that is not `expected`. */
export interface ValueKind<Value> {
  readonly expected: string;
  parse(text: string): Value | undefined;
}

export interface Setting<Value> {
  readonly kind: ValueKind<Value>;
  /** Absent for a setting that may stay unset. */
  readonly default?: string;
  readonly doc: string;
  /** Read when the session starts, so a running session refuses to change it. */
  readonly static?: true;
  /** Never shown. */
  readonly secret?: true;
  /** Older spellings of the key. */
  readonly aliases?: readonly string[];
}

export type SettingTable = Record<string, Setting<unknown>>;

export const text: ValueKind<string> = { expected: 'text', parse: (value) => value };

export const flag: ValueKind<boolean> = {
  expected: 'true or false',
  parse: (value) => (/^\s*(true|false)\s*$/i.test(value) ? /true/i.test(value) : undefined),
};

export function integer(min: number, max = 2 ** 31 - 1): ValueKind<number> {
  return {
    expected: `a whole number from ${min} to ${max}`,
    parse(value) {
      const number = /^\s*-?\d+\s*$/.test(value) ? Number(value) : NaN;
      return number >= min && number <= max ? number : undefined;
    },
  };
}

export const fraction: ValueKind<number> = {
  expected: 'a number above 0 and at most 1',
  parse: (value) => (Number(value) > 0 && Number(value) <= 1 ? Number(value) : undefined),
};

export function oneOf<const Choice extends string>(...choices: Choice[]): ValueKind<Choice> {
  return {
    expected: `one of ${choices.join(', ')}`,
    parse: (value) => choices.find((choice) => choice.toLowerCase() === value.trim().toLowerCase()),
  };
}

function scaled(expected: string, units: Record<string, number>): ValueKind<number> {
  const factors = new Map(Object.entries(units));
  return {
    expected,
    parse(value) {
      const [, digits, unit = ''] = /^(\d{1,15})\s*([a-z]*)$/.exec(value.trim().toLowerCase()) ?? [];
      const factor = factors.get(unit);
      return digits === undefined || factor === undefined ? undefined : Number(digits) * factor;
    },
  };
}

/** A duration, in milliseconds. `bareUnit` is what a number with no unit counts, which in Spark varies by setting. */
export function milliseconds(bareUnit: 'ms' | 's'): ValueKind<number> {
  const units = { ms: 1, s: 1000, m: 60_000, min: 60_000, h: 3_600_000, d: 86_400_000 };
  return scaled('a duration such as 500ms, 3s or 5min', { ...units, '': units[bareUnit] });
}

/** A size, in bytes. `bareUnit` is what a number with no unit counts. */
export function bytes(bareUnit: 'b' | 'k' | 'm' = 'b'): ValueKind<number> {
  const [k, m, g, t] = [2 ** 10, 2 ** 20, 2 ** 30, 2 ** 40];
  const units = { b: 1, k, kb: k, m, mb: m, g, gb: g, t, tb: t };
  return scaled('a size such as 512k, 64m or 2g', { ...units, '': units[bareUnit] });
}

/** Also takes -1, Spark's way of switching a limit or a feature off. */
export function orOff(kind: ValueKind<number>): ValueKind<number> {
  return { expected: `${kind.expected}, or -1`, parse: (value) => (value.trim() === '-1' ? -1 : kind.parse(value)) };
}
