import { max } from 'd3-array';

import { type Distribution, isFarOut } from '../views/distribution.ts';
import { along, horizontalAxis, type Span, type Unit, units, verticalAxis } from './axes.ts';
import { counted } from './format.ts';
import { type Content, type Html, html, type Tone } from './html.ts';

function plot(label: string, height: number, marks: Content): Html {
  return html`<div class="chart"><svg role="img" aria-label="${label}" height="${height}">${marks}</svg></div>`;
}

export interface Series {
  readonly tone: Tone;
  /** Times and values. A value holds until the next one. */
  readonly points: readonly (readonly [number, number])[];
  readonly style: 'area' | 'line' | 'dashed';
}

export function stepChart(label: string, span: Span, unit: Unit, all: readonly Series[], height = 150): Html {
  const highest = max(all, ({ points }) => max(points, ([, value]) => value)) || 1;
  const step = unit.step(highest, 3);
  const values = { from: 0, to: Math.ceil(highest / step) * step };

  const paths = all.map(({ tone, points, style }) => {
    const steps = points.map(([time, value]) => `H${along(span, time)}V${100 - along(values, value)}`);
    const line = `M0 ${100 - along(values, points[0]?.[1] ?? 0)}${steps.join('')}H100`;
    return html`${style === 'area' && html`<path class="area ${tone}" d="${line}V100H0Z" />`}
      <path class="line ${style === 'dashed' && style} ${tone}" d="${line}" />`;
  });

  return plot(label, height, [
    verticalAxis(values.to, unit),
    horizontalAxis(span, units.time, 7),
    html`<svg viewBox="0 0 100 100" preserveAspectRatio="none">${paths}</svg>`,
  ]);
}

/** One straggler among thousands is the point of the chart, so no bar is lower than this. */
const LOWEST_BAR = 4;

/** Tasks by some measure, with the median marked. Those far beyond it stand out. */
export function histogram(label: string, distribution: Distribution, measuredIn: keyof typeof units): Html {
  const { histogram: bins, median, max: to } = distribution;
  const unit = units[measuredIn];
  const span = { from: 0, to };
  const tallest = max(bins) ?? 1;
  const width = 100 / bins.length;

  const bars = bins.map((tasks, bin) => {
    const [from, until] = [(bin * to) / bins.length, ((bin + 1) * to) / bins.length];
    const height = Math.max(LOWEST_BAR, (100 * tasks) / tallest);
    const box = html`x="${bin * width}%" width="${width * 0.86}%" y="${100 - height}%" height="${height}%"`;
    const title = `${counted(tasks, 'task')}: ${unit.format(from)} to ${unit.format(until)}`;
    const tone = isFarOut(measuredIn, median, until) ? 'warn' : 'accent';
    return tasks > 0 && html`<rect class="bar ${tone}" ${box}><title>${title}</title></rect>`;
  });

  const x = along(span, median);
  return plot(label, 110, [
    verticalAxis(tallest, units.count),
    horizontalAxis(span, unit, 4),
    bars,
    html`<line class="mark" x1="${x}%" x2="${x}%" y1="-6" y2="100%" />
      <text x="${x}%" y="-10" text-anchor="${x < 15 ? 'start' : x > 85 ? 'end' : 'middle'}">
        median ${unit.format(median)}
      </text>`,
  ]);
}
