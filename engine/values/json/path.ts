/** The path language of `get_json_object`, which Spark has from Hive. */
import { copyJson, type Escaping } from './text.ts';
import type { Json } from './tree.ts';

export const EVERY_ELEMENT = Symbol('[*]');

/** A key, an index from 0, or `[*]`. */
export type Step = string | number | typeof EVERY_ELEMENT;

const STEP = /\.\s*([^.[\s*][^.[]*)|\s*\['\s*(?!\*')([^'\s][^']*)'\]|\[(?:\s*(\d+)|\*)\]/gy;

/** Gives nothing for a path that can match nothing: a malformed one, or one with a wildcard for a key. */
export function parsePath(text: string): Step[] | undefined {
  if (!text.startsWith('$')) return undefined;

  const matches = [...text.slice(1).matchAll(STEP)];
  const rest = text.slice(matches.reduce((length, [matched]) => length + matched.length, 1));
  if (rest.trim() !== '') return undefined;
  return matches.map((match) => match.at(1) ?? match.at(2) ?? (match.at(3) ? Number(match[3]) : EVERY_ELEMENT));
}

/**
 * How what the path reaches is written. `bare` strings have no quotes, and `flat` arrays no brackets. Under both, a wildcard
 * with one match gives it with no array around it.
 */
type Style = 'bare' | 'quoted' | 'flat';

interface Found {
  readonly texts: string[];
  readonly escaping: Escaping;
}

/** Adds the text of what matches to `found`, and says whether anything did. A wildcard can add `[]` and still not match. */
function collect(json: Json, path: readonly Step[], style: Style, found: Found): boolean {
  const [step, ...rest] = path;
  if (step === undefined) {
    if (style === 'flat' && json.kind === 'array') return countMatches(json.elements, rest, style, found) > 0;
    found.texts.push(style === 'bare' && json.kind === 'string' ? json.value : copyJson(json, found.escaping));
    return true;
  }
  if (typeof step === 'string') {
    const entries = json.kind === 'object' ? json.entries : [];
    return entries.some(([key, value]) => key === step && value.kind !== 'null' && collect(value, rest, style, found));
  }
  if (json.kind !== 'array') return false;
  if (step === EVERY_ELEMENT) return collectEach(json.elements, rest, style, found);

  const element = json.elements[step];
  return element !== undefined && collect(element, rest, rest[0] === EVERY_ELEMENT ? 'quoted' : style, found);
}

function countMatches(elements: readonly Json[], path: readonly Step[], style: Style, found: Found): number {
  return elements.filter((element) => collect(element, path, style, found)).length;
}

function collectEach(elements: readonly Json[], path: readonly Step[], style: Style, found: Found): boolean {
  const flattens = path[0] === EVERY_ELEMENT;
  const keepsBrackets = flattens || style === 'quoted';
  const inner: Found = { texts: [], escaping: keepsBrackets ? found.escaping : 'controls' };
  const count = flattens
    ? countMatches(elements, path.slice(1), 'flat', inner)
    : countMatches(elements, path, style === 'bare' ? 'quoted' : style, inner);

  if (keepsBrackets || count > 1) found.texts.push(`[${inner.texts.join()}]`);
  else if (count === 1) found.texts.push(inner.texts.join());
  return count > 0;
}

export function extractPath(json: Json, path: readonly Step[]): string | undefined {
  const found: Found = { texts: [], escaping: 'surrogates' };
  const text = collect(json, path, 'bare', found) ? found.texts.join(' ') : undefined;
  return text?.isWellFormed() ? text : undefined;
}
