/** The first byte of each value. Checkpoints hold these, so a number never changes its meaning. */
export const Tag = {
  undefined: 0,
  null: 1,
  false: 2,
  true: 3,
  natural: 4,
  negative: 5,
  double: 6,
  latin1: 7,
  utf8: 8,
  /** For text with half of a surrogate pair, which UTF-8 cannot hold. */
  utf16: 9,
  int64: 10,
  bigint: 11,
  array: 12,
  pair: 13,
  /** An object whose keys and class are in the frame's table. */
  shaped: 14,
  object: 15,
  map: 16,
  set: 17,
  date: 18,
  timestamp: 19,
  bytes: 20,
  buffer: 21,
  /** Anything else, as a closure's values travel. */
  packed: 22,
} as const;

/** The keys of a kind of object, and its class if it has one. */
export interface Shape {
  readonly keys: readonly string[];
  readonly type?: { readonly identity: string; readonly packed: Uint8Array } | undefined;
}
