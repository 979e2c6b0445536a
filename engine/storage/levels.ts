import { type StorageLevelName, storageLevelNames } from '../config/memory.ts';
import { RingsideError } from '../errors/error.ts';
import { didYouMean } from '../errors/suggest.ts';

/** Where a cached partition is kept, in what form, and how many times. */
export interface StorageLevel {
  readonly name: StorageLevelName;
  readonly useDisk: boolean;
  readonly useMemory: boolean;
  readonly useOffHeap: boolean;
  readonly deserialized: boolean;
  readonly replication: number;
  /** As Spark describes it, such as `Memory Deserialized 1x Replicated`. */
  toString(): string;
}

function levelNamed(name: StorageLevelName): StorageLevel {
  const useOffHeap = name === 'OFF_HEAP';
  const useDisk = useOffHeap || name.includes('DISK');
  const useMemory = useOffHeap || name.includes('MEMORY');
  const deserialized = name.includes('MEMORY') && !name.includes('SER');
  const replication = name.endsWith('_2') ? 2 : 1;

  const words = [
    useDisk && 'Disk',
    useMemory && (useOffHeap ? 'Memory (off heap)' : 'Memory'),
    deserialized ? 'Deserialized' : 'Serialized',
    `${replication}x Replicated`,
  ];
  const level = { name, useDisk, useMemory, useOffHeap, deserialized, replication };
  return Object.freeze(Object.defineProperty(level, 'toString', { value: () => words.filter(Boolean).join(' ') }));
}

export const StorageLevel = Object.freeze(
  Object.fromEntries(storageLevelNames.map((name) => [name, levelNamed(name)])) as Record<
    StorageLevelName,
    StorageLevel
  >,
);

/** From a level or its name, as a user gave it. */
export function storageLevelOf(given: StorageLevel | string | undefined): StorageLevel {
  const written = typeof given === 'string' ? given.trim().toUpperCase() : String(given?.name);
  const name = storageLevelNames.find((each) => each === written);
  if (name) return StorageLevel[name];
  const message = `There is no storage level ${written}.${didYouMean(written, storageLevelNames)}`;
  throw new RingsideError('INVALID_STORAGE_LEVEL', message);
}
