/** Boxes and arrows, placed by dagre. */
import * as dagre from '@dagrejs/dagre';
import { max } from 'd3-array';

import { nothing } from './blocks.ts';
import { clipped, count } from './format.ts';
import { type Content, type Html, html, type Tone } from './html.ts';

export interface GraphLine {
  readonly text: string;
  /** Code is set in a fixed width. */
  readonly style?: Tone | 'code' | 'strong' | undefined;
}

export interface GraphNode {
  readonly id: string;
  readonly title: string;
  readonly tone: Tone;
  /** In the corner, beside the title. */
  readonly tag?: string | undefined;
  readonly lines: readonly GraphLine[];
  readonly href?: string | undefined;
}

export interface GraphEdge {
  readonly from: string;
  readonly to: string;
  readonly label?: string | undefined;
}

interface Point {
  readonly x: number;
  readonly y: number;
}

interface Size {
  readonly width: number;
  readonly height: number;
}

interface Layout extends Size {
  /** Centres, in the order of the nodes. */
  readonly nodes: readonly Point[];
  readonly edges: readonly (Partial<Point> & { readonly points: readonly Point[] })[];
}

/** dagre's own declarations do not resolve as ES modules. It writes its results into the objects that it is given. */
const { Graph, layout: place } = dagre as unknown as {
  Graph: new (options: { multigraph: boolean }) => {
    setGraph(label: object): void;
    setNode(id: string, label: object): void;
    setEdge(from: string, to: string, label: object, name: string): void;
  };
  layout: (graph: object) => void;
};

/** Layout takes more than linear time, on the thread that schedules tasks. */
const MOST_NODES = 300;
const MOST_EDGES = 600;
const LAYOUTS_KEPT = 16;

export const LONGEST_LINE = 44;
const [PADDING, TITLE_HEIGHT, LINE_HEIGHT] = [12, 30, 17];

/** The server cannot measure text, so these are a little more than common fonts need. */
const CHARACTER_WIDTH = { title: 8.2, code: 7.1, text: 6.7 };

/** Widths go up in steps, so that a box does not move with every change of its figures. */
function sizeOf({ title, tag = '', lines }: GraphNode): Size {
  const lineWidth = ({ text, style }: GraphLine) =>
    clipped(text, LONGEST_LINE).length * CHARACTER_WIDTH[style === 'code' ? 'code' : 'text'];
  const titleWidth =
    clipped(title, LONGEST_LINE).length * CHARACTER_WIDTH.title + (tag.length + 2) * CHARACTER_WIDTH.text;
  const widest = Math.max(titleWidth, max(lines, lineWidth) ?? 0, 120);
  return {
    width: Math.ceil(widest / 30) * 30 + 2 * PADDING,
    height: TITLE_HEIGHT + lines.length * LINE_HEIGHT + (lines.length > 0 ? 6 : 2),
  };
}

interface Shape {
  readonly direction: 'LR' | 'TB';
  readonly nodes: readonly (Size & { readonly id: string })[];
  readonly edges: readonly { readonly from: string; readonly to: string; readonly width: number }[];
}

function layOut({ direction, nodes, edges }: Shape): Layout {
  const graph = new Graph({ multigraph: true });
  const whole = { rankdir: direction, nodesep: 24, ranksep: direction === 'LR' ? 56 : 22, marginx: 4, marginy: 4 };
  const placed = {
    width: 0,
    height: 0,
    ...whole,
    nodes: nodes.map((node) => ({ ...node, x: 0, y: 0 })),
    edges: edges.map((edge) => ({ ...edge, height: edge.width && 14, labelpos: 'c', points: [] })),
  };

  graph.setGraph(placed);
  for (const node of placed.nodes) graph.setNode(node.id, node);
  placed.edges.forEach((edge, index) => graph.setEdge(edge.from, edge.to, edge, String(index)));
  place(graph);
  return placed;
}

/** A running job's page is drawn every second, and its shape seldom changes. */
const layouts = new Map<string, Layout>();

function layoutOf(shape: Shape): Layout {
  const key = JSON.stringify(shape);
  const layout = layouts.get(key) ?? layOut(shape);
  layouts.delete(key);
  layouts.set(key, layout);
  if (layouts.size > LAYOUTS_KEPT) layouts.delete(layouts.keys().next().value ?? '');
  return layout;
}

/** Through the ends, and bent towards the points between. */
function curve(points: readonly Point[]): string {
  const at = ({ x, y }: Point) => `${x.toFixed(1)} ${y.toFixed(1)}`;
  const steps = points.map((point, index) => {
    const next = points[index + 1];
    if (index === 0) return `M${at(point)}`;
    if (!next) return '';
    const end = index === points.length - 2 ? next : { x: (point.x + next.x) / 2, y: (point.y + next.y) / 2 };
    return `Q${at(point)} ${at(end)}`;
  });
  return steps.join('');
}

function box(node: GraphNode, centre: Point): Html {
  const { width, height } = sizeOf(node);
  const { title, tag, lines, tone, href } = node;
  const line = ({ text, style }: GraphLine, index: number) =>
    html`<text class="${style}" x="${PADDING}" y="${TITLE_HEIGHT + 9 + index * LINE_HEIGHT}">
      ${clipped(text, LONGEST_LINE)}
    </text>`;

  const drawn = html`<g class="node ${tone}" transform="translate(${centre.x - width / 2} ${centre.y - height / 2})">
    <title>${[title, ...lines.map(({ text }) => text)].join('\n')}</title>
    <rect width="${width}" height="${height}" rx="8" />
    <text class="title" x="${PADDING}" y="21">${clipped(title, LONGEST_LINE)}</text>
    <text class="tag" x="${width - PADDING}" y="21" text-anchor="end">${tag}</text>
    ${lines.map(line)}
  </g>`;
  return href === undefined ? drawn : html`<a href="${href}">${drawn}</a>`;
}

/** Edges to nodes that are not given are left out. */
export function graph(label: string, direction: 'LR' | 'TB', nodes: readonly GraphNode[], all: readonly GraphEdge[]) {
  const ids = new Set(nodes.map(({ id }) => id));
  const edges = all.filter(({ from, to }) => ids.has(from) && ids.has(to));
  if (nodes.length === 0) return nothing('There is nothing to draw yet.');
  if (nodes.length > MOST_NODES || edges.length > MOST_EDGES) {
    return nothing(`A graph of ${count(nodes.length)} boxes and ${count(edges.length)} arrows is too large to draw.`);
  }

  const layout = layoutOf({
    direction,
    nodes: nodes.map((node) => ({ id: node.id, ...sizeOf(node) })),
    edges: edges.map(({ from, to, label: text = '' }) => ({ from, to, width: Math.ceil(text.length / 4) * 26 })),
  });

  const arrows = layout.edges.map(({ points, x, y }, index): Content => {
    const text = edges[index]?.label;
    return html`<path class="edge" d="${curve(points)}" marker-end="url(#arrow)" />
      ${text && html`<text class="tick on-edge" x="${x}" y="${y}" dy="4" text-anchor="middle">${text}</text>`}`;
  });

  return html`<div class="graph scrolls" role="group" aria-label="${label}" tabindex="0">
    <svg width="${Math.ceil(layout.width)}" height="${Math.ceil(layout.height)}">
      <marker id="arrow" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="5.5" markerHeight="5.5" orient="auto">
        <path d="M0 0L8 4L0 8Z" />
      </marker>
      ${arrows} ${nodes.map((node, index) => box(node, layout.nodes[index] ?? { x: 0, y: 0 }))}
    </svg>
  </div>`;
}
