/** What a peer reads from its connection: frames, the MessagePack in them, and the envelopes in that. */
import { Duplex } from 'node:stream';

import { Packr } from 'msgpackr';

import type { Dice } from '../../../engine/dice.fixture.ts';
import { driverReport } from '../../../engine/protocol/control.ts';
import { frameHeader } from '../../../engine/protocol/frames.ts';
import { NO_METRICS } from '../../../engine/protocol/metrics.ts';
import { Peer } from '../../../engine/protocol/peer.ts';
import { damagedBytes, repeats } from '../mutations.ts';

/** The headers of MessagePack's containers and long values, and of each of msgpackr's extensions. */
const MARKERS = '91 81 c1 c6 c9 db dc dd de df d472 d572 d465 d473 d478 d662 d669 d670 c70142 c70274 d6ff'
  .split(' ')
  .map((hex) => Buffer.from(hex, 'hex'));

/** A peer writes with the first. The others use extensions that its library also reads. */
const packers = [{}, {}, {}, { structuredClone: true }, { useRecords: true }, { bundleStrings: true }].map(
  (options) => new Packr({ useRecords: false, moreTypes: true, useBigIntExtension: true, ...options }),
);

const SCALARS = [null, undefined, true, -1, 0.5, 2n ** 70n, 'é', 'text '.repeat(9), Buffer.of(1), new Date(0), /a/g];

function valueOf(dice: Dice, depth: number): unknown {
  if (depth === 0) return dice.pick(SCALARS);
  const some = () => dice.several(dice.below(4), () => valueOf(dice, depth - 1));
  return dice.pick([
    some,
    () => ({ ...some() }),
    () => new Set(some()),
    () => new Map(some().entries()),
    () => Object.assign(new Error('failed'), { stack: '' }),
    () => Float64Array.of(1, 2),
  ])();
}

/** Each level holds the next twice, so it is small only while they stay one object. */
function doubling(levels: number): unknown {
  return Array.from({ length: levels }).reduce((inner) => [inner, inner], []);
}

function messageOf(dice: Dice): Buffer {
  if (dice.oneIn(100)) return packers[3].pack({ kind: 'call', id: 1, method: 'echo', value: doubling(dice.size(60)) });
  if (dice.oneIn(50)) {
    const unit = Buffer.concat([
      dice.pick(MARKERS),
      Buffer.of(0, dice.below(2), dice.below(256), 0).subarray(dice.below(5)),
    ]);
    return Buffer.concat(Array(repeats(dice, unit.length)).fill(unit));
  }

  const executors = [{ id: '1', runningTasks: 0, idleMs: 5, holdsShuffle: false }];
  const report = { backlog: [{ replicas: ['a', 'b'], tasks: 3 }], runningTasks: 1, executors, metrics: NO_METRICS };
  return dice.pick(packers).pack(
    dice.pick([
      { kind: 'call', id: 1, method: 'echo', value: valueOf(dice, dice.below(4)) },
      { kind: 'call', method: 'report', value: report },
      { kind: 'result', id: 0, value: valueOf(dice, 2) },
      { kind: 'failure', id: 0, failure: { condition: 'FAILED', detail: 'No.', transient: true } },
    ]),
  );
}

export function inputOf(dice: Dice): Buffer {
  const frames = dice.several(dice.size(3), () => {
    const body = dice.oneIn(3) ? Buffer.from(messageOf(dice)) : damagedBytes(dice, messageOf(dice), MARKERS);
    return Buffer.concat([frameHeader(body.length), body]);
  });
  return dice.oneIn(5) ? damagedBytes(dice, Buffer.concat(frames)) : Buffer.concat(frames);
}

export async function parse(input: Buffer): Promise<void> {
  const socket = new Duplex({ read: () => undefined, write: (_chunk, _encoding, done) => done() });
  const peer = new Peer(socket);
  peer.serve({ echo: (value) => value, report: (value) => driverReport.parse(value) });
  const answered = peer.calls.ask(null).catch(() => undefined);

  const step = Math.ceil(input.length / (1 + (input.length % 50)));
  for (let at = 0; at < input.length; at += step) socket.push(input.subarray(at, at + step));
  socket.on('end', () => setImmediate(() => socket.destroy())).push(null);

  const [reason] = await Promise.all([peer.closed, answered]);
  if (reason.detail !== 'The connection was closed.') throw reason;
}
