/** A Job's `memory` is its pod's limit. Spark is told the heap, and what to add to it. */
import { bytes, flag } from '../../../../engine/config/setting.ts';
import type { Role } from '../../../pods/names.ts';

const MEBIBYTE = 2 ** 20;

/** Spark's own floor. */
const LEAST_OVERHEAD_MIB = 384;

/** Spark refuses to start on less than 450 MiB, and a collector may keep a little of the heap for itself. */
const LEAST_HEAP_MIB = 480;

/** What Spark adds to the heap on Kubernetes. Python's workers are processes of their own. */
const OVERHEAD_PER_HEAP = { jvm: 0.1, python: 0.4 } as const;

const FIELD = { driver: 'spec.driver.memory', executor: 'spec.executors.memory' } as const;

type Conf = Readonly<Record<string, string>>;

function mebibytesIn(conf: Conf, key: string, bareUnit: 'b' | 'm'): number | undefined {
  const text = conf[key];
  if (text === undefined) return undefined;
  const kind = bytes(bareUnit);
  const size = kind.parse(text);
  if (size === undefined) throw new Error(`The value "${text}" of spec.conf["${key}"] is not ${kind.expected}.`);
  return Math.floor(size / MEBIBYTE);
}

/** Throws an error that names the field, if it leaves too small a heap. */
export function memorySettings(role: Role, limitBytes: number, language: keyof typeof OVERHEAD_PER_HEAP, conf: Conf) {
  const hasOffHeap = role === 'executor' && flag.parse(conf['spark.memory.offHeap.enabled'] ?? '');
  const offHeap = hasOffHeap ? (mebibytesIn(conf, 'spark.memory.offHeap.size', 'b') ?? 0) : 0;
  const room = Math.floor(limitBytes / MEBIBYTE) - offHeap;

  const overheadKey = `spark.${role}.memoryOverhead`;
  const byDefault = Math.max(LEAST_OVERHEAD_MIB, Math.ceil(room - room / (1 + OVERHEAD_PER_HEAP[language])));
  const overhead = mebibytesIn(conf, overheadKey, 'm') ?? byDefault;

  if (room - overhead < LEAST_HEAP_MIB) {
    const beside = overhead + offHeap;
    throw new Error(
      `${FIELD[role]} must be at least ${LEAST_HEAP_MIB + beside}Mi for Spark: ${LEAST_HEAP_MIB}Mi of heap, and ${beside}Mi beside it.`,
    );
  }
  return { [`spark.${role}.memory`]: `${room - overhead}m`, [overheadKey]: `${overhead}m` };
}
