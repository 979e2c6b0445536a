/** Changed copies of a variant's JSON. */
import { RingsideError } from '../../errors/error.ts';
import { type Json, JSON_NULL, member } from '../json/tree.ts';
import { followPath } from './path.ts';

type Step = string | number;
type Path = readonly Step[];

/** An index past the end pads an array with nulls, so a wrong one must not fill the memory. */
const MOST_PADDING = 1_000_000;

export const PATH_MISMATCH = 'VARIANT_PATH_TYPE_MISMATCH';
export const DUPLICATE_KEY = 'VARIANT_DUPLICATE_KEY';

function mismatch(json: Json, wanted: 'an array' | 'an object'): RingsideError {
  return new RingsideError(
    PATH_MISMATCH,
    `The path needs ${wanted} where the variant has a value of kind ${json.kind}.`,
  );
}

/** `parent` with `parts` in the place of its child, or before that child if it `stays`. */
function spliced(parent: Json, step: Step, parts: readonly Json[], stays = false): Json {
  if (parent.kind === 'object' && typeof step === 'string') {
    if (stays && member(parent, step))
      throw new RingsideError(DUPLICATE_KEY, `The variant has the key \`${step}\` already.`);
    const others = parent.entries.filter(([key]) => key !== step);
    return { ...parent, entries: [...others, ...parts.map((part) => [step, part] as const)] };
  }
  if (parent.kind !== 'array' || typeof step !== 'number')
    throw mismatch(parent, typeof step === 'string' ? 'an object' : 'an array');

  const missing = Math.max(step - parent.elements.length, 0);
  if (missing > MOST_PADDING)
    throw new RingsideError('VARIANT_SIZE_LIMIT', `The index ${step} is too far past the end of its array.`);
  const padded = [...parent.elements, ...Array.from({ length: missing }, () => JSON_NULL)];
  return { ...parent, elements: padded.toSpliced(step, stays ? 0 : 1, ...parts) };
}

/** Changes the parent of the path's end, making whatever is missing on the way there. */
function atEnd(json: Json | undefined, [step = 0, ...rest]: Path, change: (parent: Json, step: Step) => Json): Json {
  const parent = json ?? (typeof step === 'string' ? { kind: 'object', entries: [] } : { kind: 'array', elements: [] });
  if (rest.length === 0) return change(parent, step);
  return spliced(parent, step, [atEnd(followPath(parent, [step]), rest, change)]);
}

export function withSet(json: Json, path: Path, value: Json, creates = true): Json {
  const changed = path.length === 0 ? value : atEnd(json, path, (parent, step) => spliced(parent, step, [value]));
  return creates || followPath(json, path) ? changed : json;
}

export function withInserted(json: Json, path: Path, value: Json): Json {
  return atEnd(json, path, (parent, step) => spliced(parent, step, [value], true));
}

export function withAppended(json: Json, path: Path, value: Json): Json {
  const array = followPath(json, path) ?? { kind: 'array', elements: [] };
  if (array.kind !== 'array') throw mismatch(array, 'an array');
  return withSet(json, path, { ...array, elements: [...array.elements, value] }, false);
}

export function withDeleted(json: Json, path: Path): Json {
  return followPath(json, path) ? atEnd(json, path, (parent, step) => spliced(parent, step, [])) : json;
}

export function withoutNulls(json: Json, inArrays: boolean): Json {
  if (json.kind === 'object') {
    const kept = json.entries.filter(([, value]) => value.kind !== 'null');
    return { ...json, entries: kept.map(([key, value]) => [key, withoutNulls(value, inArrays)]) };
  }
  if (json.kind !== 'array') return json;
  const kept = json.elements.filter(({ kind }) => !inArrays || kind !== 'null');
  return { ...json, elements: kept.map((element) => withoutNulls(element, inArrays)) };
}
