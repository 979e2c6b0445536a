/** The 32-bit MurmurHash3. */

function rotated(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

function mixed(hash: number, word: number): number {
  const scrambled = Math.imul(rotated(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593);
  return (Math.imul(rotated(hash ^ scrambled, 13), 5) + 0xe6546b64) | 0;
}

function finished(hash: number, length: number): number {
  const sized = hash ^ length;
  const once = Math.imul(sized ^ (sized >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

const scratch = new DataView(new ArrayBuffer(8));

export const murmur3 = {
  int: (value: number, seed: number): number => finished(mixed(seed, value), 4),

  long(value: bigint, seed: number): number {
    scratch.setBigInt64(0, value);
    return finished(mixed(mixed(seed, scratch.getInt32(4)), scratch.getInt32(0)), 8);
  },

  /** Unlike the published algorithm, Spark mixes in each of the last bytes as a whole signed word. */
  bytes(view: DataView, length: number, seed: number): number {
    let [hash, at] = [seed, 0];
    for (; at + 4 <= length; at += 4) hash = mixed(hash, view.getInt32(at, true));
    for (; at < length; at++) hash = mixed(hash, view.getInt8(at));
    return finished(hash, length);
  },
};
