/** The paths of `variant_get`, which have no wildcards. */
import { RingsideError } from '../../errors/error.ts';
import { type Json, member } from '../json/tree.ts';

const STEP = /\.([^.[]+)|\['([^']*)'\]|\["([^"]*)"\]|\[(\d+)\]/gy;

/** Keys, and indexes from 0. */
export function parseVariantPath(text: string, condition = 'INVALID_VARIANT_GET_PATH'): (string | number)[] {
  const matches = [...text.slice(1).matchAll(STEP)];
  if (text !== `$${matches.map(([matched]) => matched).join('')}`) {
    throw new RingsideError(
      condition,
      `'${text}' is not a path into a variant. A path is $ and then steps such as .name, ['name'] or [0].`,
    );
  }
  return matches.map((match) => match.at(1) ?? match.at(2) ?? match.at(3) ?? Number(match[4]));
}

export function followPath(json: Json, path: readonly (string | number)[]): Json | undefined {
  return path.reduce<Json | undefined>((part, step) => {
    if (typeof step === 'string') return part && member(part, step);
    return part?.kind === 'array' ? part.elements[step] : undefined;
  }, json);
}
