/** The ring as a picture: a dial for each Cassandra node, its executors beside it, and an arrow for each remote read. */
import { max } from 'd3-array';

import type { Replica, RingView } from '../views/ring.ts';
import { bytes, clipped, counted, duration, percent } from './format.ts';
import { type Content, type Html, html } from './html.ts';
import { statusTone } from './work.ts';

interface Point {
  readonly x: number;
  readonly y: number;
}

interface Seat extends Point {
  readonly replica: Replica;
  readonly angle: number;
}

/** With more nodes than this, each has only its name beside it. */
const MOST_LABELLED = 12;
const MOST_ARROWS = 48;
const MOST_CHIPS = 8;
const [LABEL_WIDTH, LINE_HEIGHT, CHIP, HUB_RADIUS] = [210, 18, 11, 40];
const CENTRE = { x: 0, y: 0 };

const at = ({ x, y }: Point) => `${x.toFixed(1)} ${y.toFixed(1)}`;

function towards(from: Point, to: Point, distance: number): Point {
  const share = distance / (Math.hypot(to.x - from.x, to.y - from.y) || 1);
  return { x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share };
}

function summaryOf({ name, localBytes, remoteBytes, throttledMs, executors }: Replica): string {
  const reads = `${bytes(localBytes)} local, ${bytes(remoteBytes)} remote`;
  return `${name}: ${counted(executors.length, 'executor')}, ${reads}, throttled for ${duration(throttledMs)}`;
}

/** The rim is split between local and remote reads, and a halo marks a node that held tasks back. */
function dial({ replica, x, y }: Seat, radius: number, isLabelled: boolean): Html {
  const { localBytes, remoteBytes, throttledMs } = replica;
  const read = localBytes + remoteBytes;
  const rim = (tone: string, share: number) =>
    html`<circle
      class="rim ${tone}"
      r="${radius}"
      stroke-width="${radius / 4}"
      pathLength="1"
      stroke-dasharray="${share.toFixed(4)} 1"
      transform="rotate(-90)"
    />`;

  return html`<g class="replica" transform="translate(${at({ x, y })})">
    <title>${summaryOf(replica)}</title>
    ${throttledMs >= 1 && html`<circle class="halo" r="${radius * 1.32}" />`}
    <circle class="face" r="${radius}" stroke-width="${radius / 4}" />
    ${remoteBytes > 0 && rim('remote', 1)} ${localBytes > 0 && rim('local', localBytes / read)}
    ${
      isLabelled &&
      html`<text class="share" y="2">${read > 0 ? percent(localBytes / read) : '–'}</text>
        <text class="tick" y="15">${read > 0 ? 'local' : 'unread'}</text>`
    }
  </g>`;
}

/** A square for each executor and their number, from `left` on. */
function chips(executors: Replica['executors'], left: (width: number) => number, y: number): Html {
  const shown = executors.slice(-MOST_CHIPS);
  const text = executors.length > 0 ? counted(executors.length, 'executor') : 'no executor';
  const start = left(shown.length * (CHIP + 3) + text.length * 6.4);
  const chip = ({ id, status }: (typeof shown)[number], index: number) =>
    html`<rect
      class="chip ${statusTone(status)}"
      x="${start + index * (CHIP + 3)}"
      y="${y - 10}"
      width="${CHIP}"
      height="${CHIP}"
      ><title>Executor ${id}: ${status}</title></rect
    >`;

  return html`${shown.map(chip)}<text class="start" x="${start + shown.length * (CHIP + 3) + 2}" y="${y}"
      >${text}</text
    >`;
}

function label({ replica, x, y }: Seat, radius: number, knowsNodes: boolean): Html {
  const { name, executors, localBytes, remoteBytes, writtenBytes, throttledMs } = replica;
  const lines = [
    html`<tspan class="local">${bytes(localBytes)} local</tspan> ·
      <tspan class="${remoteBytes > 0 && 'remote'}">${bytes(remoteBytes)} remote</tspan>`,
    writtenBytes > 0 && `${bytes(writtenBytes)} written`,
    throttledMs >= 1 && html`<tspan class="throttled">throttled for ${duration(throttledMs)}</tspan>`,
  ].filter((line) => line !== false);

  const first = knowsNodes ? 2 : 1;
  const height = (first + lines.length) * LINE_HEIGHT;
  const side = Math.abs(x) < 1 ? 0 : Math.sign(x);
  const reach = radius * 1.32 + 10;
  const origin = {
    x: x + side * reach,
    y: (side === 0 ? (y < 0 ? y - reach - height : y + reach) : y - height / 2) + 13,
  };

  return html`<g
    class="label"
    transform="translate(${at(origin)})"
    text-anchor="${['end', 'middle', 'start'][side + 1]}"
  >
    <text class="name">${clipped(name, 26)}</text>
    ${knowsNodes && chips(executors, (width) => (width * (side - 1)) / 2, LINE_HEIGHT)}
    ${lines.map((line, index) => html`<text y="${(first + index) * LINE_HEIGHT}">${line}</text>`)}
  </g>`;
}

/** Along the spoke, and never upside down. */
function spokeLabel({ replica, angle, x, y }: Seat, radius: number): Html {
  const degrees = (angle * 180) / Math.PI + (x < 0 ? 180 : 0);
  const offset = (x < 0 ? -1 : 1) * (radius * 1.32 + 6);
  return html`<text
    class="tick"
    transform="translate(${at({ x, y })}) rotate(${degrees.toFixed(1)})"
    x="${offset}"
    dy="4"
    text-anchor="${x < 0 ? 'end' : 'start'}"
    >${clipped(replica.name, 16)} (${replica.executors.length})</text
  >`;
}

/** From a replica to the node that read it, or to the hub if that is no node of the ring. Each keeps to its right. */
function arrows(seats: readonly Seat[], radius: number): Content {
  const seatOf = new Map(seats.map((seat) => [seat.replica.node, seat]));
  const flows = seats.flatMap((from) =>
    [...Map.groupBy(from.replica.remoteReaders, ({ node }) => seatOf.get(node))]
      .filter(([to]) => to !== from)
      .map(([to, readers]) => ({ from, to, size: readers.reduce((total, reader) => total + reader.bytes, 0) })),
  );
  const largest = max(seats, ({ replica }) => replica.localBytes + replica.remoteBytes) ?? 1;

  return flows
    .sort((a, b) => b.size - a.size)
    .slice(0, MOST_ARROWS)
    .map(({ from, to, size }) => {
      const { x, y } = to ?? CENTRE;
      const [pull, swerve] = to ? [0.42, 0.07] : [0.5, 0];
      const bend = { x: (from.x + x) * pull - (y - from.y) * swerve, y: (from.y + y) * pull + (x - from.x) * swerve };
      const [start, end] = [
        towards(from, bend, radius * 1.4),
        towards({ x, y }, bend, (to ? radius * 1.4 : HUB_RADIUS) + 12),
      ];
      const title = `${bytes(size)} from ${from.replica.name} to ${to?.replica.name ?? 'executors elsewhere'}`;
      return html`<path
        class="flow"
        d="M${at(start)}Q${at(bend)} ${at(end)}"
        stroke-width="${(1.25 + (5 * size) / largest).toFixed(2)}"
        marker-end="url(#flow)"
        ><title>${title}</title></path
      >`;
    });
}

export function ringPicture({ replicas, executorsElsewhere: elsewhere, knowsNodes }: RingView): Html {
  const isLabelled = replicas.length <= MOST_LABELLED;
  const orbit = isLabelled ? Math.max(150, replicas.length * 26) : 300;
  const radius = isLabelled ? 34 : Math.min(20, (2.1 * orbit) / replicas.length);

  const seats = replicas.map((replica, index) => {
    const angle = (2 * Math.PI * index) / replicas.length - Math.PI / 2;
    return { replica, angle, x: orbit * Math.cos(angle), y: orbit * Math.sin(angle) };
  });

  const hub = html`<g class="replica">
    <circle class="hub" r="${HUB_RADIUS}" />
    <text class="share" y="-4">${elsewhere.length}</text>
    <text class="tick" y="10">${elsewhere.length === 1 ? 'executor' : 'executors'}</text>
    <text class="tick" y="22">${knowsNodes && 'elsewhere'}</text>
  </g>`;

  const [margin, halfWidth] = [150, orbit + radius + LABEL_WIDTH + 20];
  const below = orbit + (isLabelled && replicas.length % 2 === 1 ? 30 : margin);
  const [width, height] = [2 * halfWidth, orbit + margin + below];
  return html`<div class="ring">
    <svg
      role="img"
      aria-label="The ring. The table below has its figures."
      width="${width}"
      viewBox="${-halfWidth} ${-orbit - margin} ${width} ${height}"
    >
      <marker
        id="flow"
        viewBox="0 0 8 8"
        refX="1"
        refY="4"
        markerWidth="12"
        markerHeight="12"
        markerUnits="userSpaceOnUse"
        orient="auto"
      >
        <path d="M0 0L8 4L0 8Z" />
      </marker>
      <circle class="orbit" r="${orbit}" />
      ${arrows(seats, radius)} ${elsewhere.length > 0 && hub}
      ${seats.map((seat) => [
        dial(seat, radius, isLabelled),
        isLabelled ? label(seat, radius, knowsNodes) : radius >= 4 && spokeLabel(seat, radius),
      ])}
    </svg>
  </div>`;
}
