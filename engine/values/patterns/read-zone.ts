/** Reads the zone or the offset that a text starts with. */
import { findZone, type Zone } from '../zone.ts';
import type { Run } from './syntax.ts';
import { leadingZoneName } from './zone-names.ts';

export interface FoundZone {
  readonly zone: Zone;
  readonly length: number;
}

const LONGEST_ZONE = 60;

/** For one to five letters. */
const isoOffsets = [
  /^[+-]\d\d(?:[0-5]\d)?/,
  /^[+-]\d{4}/,
  /^[+-]\d\d:\d\d/,
  /^[+-]\d{4}(?:[0-5]\d)?/,
  /^[+-]\d\d:\d\d(?::[0-5]\d)?/,
];
const SHORT_GMT = /^GMT(?:[+-]\d\d?(?::\d\d(?::\d\d)?)?)?/i;
const FULL_GMT = /^GMT(?:[+-]\d\d:\d\d(?::\d\d)?)?/i;
const OFFSET_ID = /^(?:UTC?|GMT)?[+-]\d\d:\d\d(?::\d\d)?/i;
const ZULU = /^Z/i;

function matching(text: string, form: RegExp | undefined): FoundZone | undefined {
  const [id] = form?.exec(text) ?? [];
  const zone = id === undefined ? undefined : findZone(id.toUpperCase());
  return zone && id !== undefined ? { zone, length: id.length } : undefined;
}

function readOffset(text: string, { letter, count }: Run): FoundZone | undefined {
  if (letter === 'O' && count === 1) return matching(text, SHORT_GMT);
  if (letter === 'O' || (letter === 'Z' && count === 4)) return matching(text, FULL_GMT);
  if (letter === 'Z' && count < 4) return matching(text, isoOffsets[1]);
  return matching(text, isoOffsets[count - 1]) ?? (letter === 'x' ? undefined : matching(text, ZULU));
}

function capitalized(id: string): string {
  return id.toLowerCase().replace(/(?<![a-z])[a-z]/g, (initial) => initial.toUpperCase());
}

/** The longest id that is a region's. Other text may follow it at once, so each place where a word starts is tried. */
function readRegion(text: string): FoundZone | undefined {
  const [longest = ''] = /^[a-z]+(?:\/[\w+-]+)+/i.exec(text) ?? [];
  const ends = [...longest.matchAll(/(?<=\/.+)(?:[^a-z_]|$)/g)].map(({ index }) => index);
  for (const length of ends.reverse()) {
    const id = longest.slice(0, length);
    const zone = findZone(id) ?? findZone(capitalized(id));
    if (zone) return { zone, length };
  }
  return undefined;
}

/** Java's short ids are not among the ids that a pattern reads, but a few abbreviations are regions in their own right. */
function readId(text: string): FoundZone | undefined {
  return matching(text, OFFSET_ID) ?? readRegion(text) ?? matching(text, /^(?:UTC?|GMT|[CEMW]ET|Z)/i);
}

function readName(text: string, full: boolean): FoundZone | undefined {
  const id = readId(text);
  if (id) return id;

  const found = leadingZoneName(text, full);
  const zone = found && findZone(found.region);
  return zone && { zone, length: found.name.length };
}

/** By a run of `V`, `z`, `X`, `x`, `Z` or `O`. */
export function readZone(text: string, from: number, run: Run): FoundZone | undefined {
  const rest = text.slice(from, from + LONGEST_ZONE);
  if (run.letter === 'V') return readId(rest);
  return run.letter === 'z' ? readName(rest, run.count === 4) : readOffset(rest, run);
}
