/** Reads pools in the form of Spark's `fairscheduler.xml`. */
import { readFileSync } from 'node:fs';

import { messageOf, RingsideError } from '../errors/error.ts';
import type { Pool } from '../scheduler/events.ts';
import { resolveUrl } from '../stores/urls.ts';
import { parseDom } from '../values/xml/parse.ts';

export interface PoolOptions {
  /** Its part of the slots, beside the weights of the other pools that have work. The default is 1. */
  readonly weight?: number | undefined;
  /** How many slots it gets before weights count. The default is 0. */
  readonly minShare?: number | undefined;
  /** How its own jobs share its slots. The default is FIFO. */
  readonly schedulingMode?: string | undefined;
}

function invalid(problem: string): RingsideError {
  return new RingsideError('INVALID_POOL', problem);
}

export function poolOf(name: string, { weight = 1, minShare = 0, schedulingMode = 'FIFO' }: PoolOptions): Pool {
  const mode = schedulingMode.toUpperCase();
  if (!(weight > 0)) throw invalid(`The weight of pool "${name}" must be a number above 0.`);
  if (!Number.isInteger(minShare) || minShare < 0)
    throw invalid(`The minShare of pool "${name}" must be a whole number.`);
  if (mode !== 'FIFO' && mode !== 'FAIR') throw invalid(`The schedulingMode of pool "${name}" must be FIFO or FAIR.`);
  return { name, weight, minShare, fair: mode === 'FAIR' };
}

function textIn(path: string): string {
  try {
    const bytes = readFileSync(resolveUrl(path));
    const encoding = { 0xff: 'utf-16le', 0xfe: 'utf-16be' }[bytes[0] ?? 0] ?? 'utf-8';
    return new TextDecoder(encoding).decode(bytes).trim();
  } catch (error) {
    throw invalid(`Cannot read spark.scheduler.allocation.file: ${messageOf(error)}`);
  }
}

export function readPools(path: string): Pool[] {
  const root = parseDom(textIn(path))?.documentElement;
  if (root?.tagName !== 'allocations') throw invalid(`${path} is not XML with <allocations> around its pools.`);

  return [...root.getElementsByTagName('pool')].map((pool) => {
    const name = pool.getAttribute('name');
    if (!name) throw invalid(`A pool in ${path} has no name.`);
    const stray = [...pool.getElementsByTagName('*')].find(
      ({ tagName }) => !['weight', 'minShare', 'schedulingMode'].includes(tagName),
    );
    if (stray)
      throw invalid(
        `Pool "${name}" in ${path} has <${stray.tagName}>. A pool has weight, minShare and schedulingMode.`,
      );

    const field = (tag: string) => pool.getElementsByTagName(tag)[0]?.textContent?.trim();
    const number = (tag: string) => (field(tag) === undefined ? undefined : Number(field(tag)));
    return poolOf(name, {
      weight: number('weight'),
      minShare: number('minShare'),
      schedulingMode: field('schedulingMode'),
    });
  });
}
