/** A log is read, and then shown as the history server shows it: damage that passes for an event reaches every view. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { Settings } from '../../../engine/config/settings.ts';
import type { Dice } from '../../../engine/dice.fixture.ts';
import { HEADER_LINE, partName } from '../../../engine/events/log/format.ts';
import { listLogs, readLog } from '../../../engine/events/log/reader.ts';
import { eventsOf } from '../../../engine/ui/application.fixture.ts';
import { liveSite } from '../../../engine/ui/live-site.ts';
import { sections } from '../../../engine/ui/screens.ts';
import { damagedBytes, repeats } from '../mutations.ts';

const NUMBERS = [0, 1, 2, 3, -1, 0.5, 1e6, 2 ** 31, 2 ** 32, 8.64e15, Number.MAX_SAFE_INTEGER, Number.MAX_VALUE];
const TEXTS = ['', '__proto__', 'constructor', 'succeeded', 'failed', 'rdd', 'spark.app.name', 'spark.x', '\ud800'];
const PATHS = sections.flatMap(({ path, item }) => [path || '/', ...(item ? [`${path}/0`, `${path}/1`] : [])]);

/** Changes one value somewhere inside, most often for another of its type. */
function changed(dice: Dice, value: unknown): unknown {
  if (dice.oneIn(30)) return dice.pick([null, undefined, [], {}, 'text', 1]);
  if (typeof value === 'number') return dice.pick(NUMBERS);
  if (typeof value !== 'object' || value === null) return dice.pick(TEXTS);

  const key = dice.pick(Object.keys(value)) ?? '0';
  if (!Array.isArray(value)) return { ...value, [dice.oneIn(10) ? dice.pick(TEXTS) : key]: changed(dice, value[key]) };
  const item = changed(dice, value[key] ?? 0);
  if (dice.oneIn(4)) return Array(repeats(dice, 1 + String(JSON.stringify(item)).length)).fill(item);
  return value.toSpliced(Number(key), 1, item);
}

/** A stage whose operators are one long chain, or each read the next twice. */
function deepened(dice: Dice, stage: object): object {
  const width = dice.size(2);
  const operators = dice.several(dice.size(5000), (index) => ({
    name: 'n',
    details: '',
    children: Array(width).fill(index + 1),
  }));
  return { ...stage, operators };
}

export function inputOf(dice: Dice): Buffer {
  const stages = dice.several(dice.size(3), () => dice.several(dice.below(5), () => dice.below(9000) - 500));
  const events: unknown[] = eventsOf({ stages });

  for (let left = dice.size(12); left > 0; left--) {
    const [at, other] = [dice.below(events.length), dice.pick(events)];
    const isStage = typeof events[at] === 'object' && events[at] !== null && 'operators' in events[at];
    if (dice.oneIn(4)) events.splice(at, dice.below(2), ...(dice.oneIn(2) ? [other] : []));
    else events[at] = isStage && dice.oneIn(5) ? deepened(dice, events[at] as object) : changed(dice, events[at]);
  }

  const log = Buffer.from(HEADER_LINE + events.map((event) => `${JSON.stringify(event)}\n`).join(''));
  return dice.oneIn(3) ? damagedBytes(dice, log, [Buffer.from('['), Buffer.from('{"a":'), Buffer.from('\n')]) : log;
}

export async function parse(input: Buffer): Promise<void> {
  const logs = mkdtempSync(join(tmpdir(), 'fuzz-logs-'));
  let state;
  try {
    const log = mkdtempSync(join(logs, 'application-'));
    writeFileSync(join(log, partName(1)), input);
    await listLogs(logs, Settings.defaults);
    ({ state } = await readLog(log, Settings.defaults));
  } finally {
    rmSync(logs, { recursive: true });
  }

  const site = liveSite(state, { kind: 'loopback' }).onError((error, context) => {
    if ('status' in error && error.status === 404) return context.body(null, 404);
    throw error;
  });
  for (const path of PATHS) await site.request(path, { headers: { host: 'localhost' } });
}
