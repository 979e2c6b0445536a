/** Numbers as people read them. The JSON API gives them whole. */

export { byteSize as bytes } from '../../values/byte-size.ts';

const grouping = new Intl.NumberFormat('en-US', { maximumFractionDigits: 0 });

/** Three significant digits at most, and no zeros after the point. */
function short(value: number): string {
  return String(Number(value.toFixed(value >= 100 ? 0 : value >= 10 ? 1 : 2)));
}

export function count(value: number): string {
  return grouping.format(value);
}

export function counted(value: number, noun: string, plural = `${noun}s`): string {
  return `${count(value)} ${value === 1 ? noun : plural}`;
}

export function duration(ms: number): string {
  if (ms < 999.5) return `${Math.round(ms)} ms`;
  if (ms < 59_950) return `${short(ms / 1000)} s`;

  const pair = (total: number, large: string, small: string) =>
    `${Math.floor(total / 60)} ${large}${total % 60 === 0 ? '' : ` ${total % 60} ${small}`}`;
  const seconds = Math.round(ms / 1000);
  return seconds < 3600 ? pair(seconds, 'min', 's') : pair(Math.round(seconds / 60), 'h', 'min');
}

/** Only all is 100%, and only nothing is 0%. */
export function percent(fraction: number): string {
  if (fraction > 0 && fraction < 0.005) return '<1%';
  if (fraction < 1 && fraction >= 0.995) return '>99%';
  return `${Math.round(fraction * 100)}%`;
}

export function times(ratio: number): string {
  return `${ratio >= 10 ? count(ratio) : ratio.toFixed(1)}×`;
}

/** In UTC, as the logs of pods are. */
export function instant(epochMs: number): string {
  return `${new Date(epochMs).toISOString().slice(0, 19).replace('T', ' ')} UTC`;
}

export function clipped(text: string, longest: number): string {
  const line = text
    .slice(0, longest * 20)
    .replace(/\s+/g, ' ')
    .trim();
  return line.length <= longest ? line : `${line.slice(0, longest - 1).toWellFormed()}…`;
}

/** Broken at spaces where it can be, and clipped if it needs more than `most` lines. */
export function wrapped(text: string, width: number, most: number): string[] {
  const lines: string[] = [];
  let rest = clipped(text, width * (most + 1));
  while (rest.length > width && lines.length < most - 1) {
    const space = rest.lastIndexOf(' ', width);
    const end = space > width / 2 ? space : width;
    lines.push(rest.slice(0, end));
    rest = rest.slice(end).trimStart();
  }
  return rest === '' ? lines : [...lines, clipped(rest, width)];
}
