function mixed(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
  value = Math.imul(value ^ (value >>> 15), 0x735a2d97);
  return (value ^ (value >>> 15)) >>> 0;
}

/** Numbers from 0 up to 1 that depend only on the seed and the partition, so that a task that runs again draws the same. */
export function randomFor(seed: number, partition: number): () => number {
  let state = mixed(mixed(seed) ^ mixed(seed / 2 ** 32) ^ mixed(partition + 0x632be5ab));
  return () => mixed((state = (state + 0x9e3779b9) | 0)) / 2 ** 32;
}

export function newSeed(): number {
  return Math.floor(Math.random() * 2 ** 32);
}
