/** Charts are placed in percentages, so they fill any width while their text keeps its size. */
import { range, tickStep } from 'd3-array';

import { bytes, count, duration } from './format.ts';
import { type Html, html } from './html.ts';

export interface Unit {
  readonly format: (value: number) => string;
  /** The distance between about `wanted` round values in a span. */
  step(span: number, wanted: number): number;
}

const wholeStep = (span: number, wanted: number) => Math.max(1, tickStep(0, span, wanted));

const CLOCK_STEPS = [15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21_600, 43_200].map((seconds) => seconds * 1000);
const DAY_MS = 86_400_000;

export const units = {
  count: { format: count, step: wholeStep },
  bytes: { format: bytes, step: (span, wanted) => 2 ** Math.max(0, Math.ceil(Math.log2(span / wanted))) },
  time: {
    format: duration,
    step(span, wanted) {
      if (span / wanted <= 10_000) return wholeStep(span, wanted);
      return CLOCK_STEPS.find((step) => step >= span / wanted) ?? wholeStep(span / DAY_MS, wanted) * DAY_MS;
    },
  },
} as const satisfies Record<string, Unit>;

export interface Span {
  readonly from: number;
  readonly to: number;
}

/** From 0 to 100. */
export function along({ from, to }: Span, value: number): number {
  return Number(((100 * (value - from)) / (to - from || 1)).toFixed(3));
}

function ticks({ from, to }: Span, unit: Unit, wanted: number): number[] {
  const step = unit.step(Math.max(1, to - from), wanted);
  return range(Math.ceil(from / step), Math.floor(to / step) + 1).map((index) => index * step);
}

/** Lines from top to bottom, named below the chart. */
export function horizontalAxis(span: Span, unit: Unit, wanted: number): Html[] {
  // Far from zero, close values have one name, which would mislead.
  const values = ticks(span, unit, wanted);
  const distinct = new Set(values.map(unit.format)).size === values.length;
  const [first = 0] = values;
  const name = (value: number) => (distinct || value === first ? unit.format(value) : `+${unit.format(value - first)}`);

  return values.map((value) => {
    const x = `${along(span, value)}%`;
    return html`<line class="rule" x1="${x}" x2="${x}" y2="100%" />
      <text class="tick" x="${x}" y="100%" dy="17" text-anchor="middle">${value === 0 ? '0' : name(value)}</text>`;
  });
}

/** Lines from side to side, named on the left. */
export function verticalAxis(top: number, unit: Unit): Html[] {
  const span = { from: 0, to: top };
  return ticks(span, unit, 3).map((value) => {
    const y = `${100 - along(span, value)}%`;
    return html`<line class="rule" x2="100%" y1="${y}" y2="${y}" />
      <text class="tick" x="-8" y="${y}" dy="4" text-anchor="end">${value === 0 ? '0' : unit.format(value)}</text>`;
  });
}
