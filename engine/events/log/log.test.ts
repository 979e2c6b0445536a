import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { afterAll, expect, test } from '@jest/globals';

import { Settings } from '../../config/settings.ts';
import type { ApplicationEvent } from '../events.ts';
import { folded, query, start } from '../events.fixture.ts';
import { Recorder } from '../recorder.ts';
import { listLogs, readLog } from './reader.ts';
import { LogWriter } from './writer.ts';

const root = mkdtempSync(join(tmpdir(), 'event-log-'));
afterAll(() => rmSync(root, { recursive: true }));

const { defaults } = Settings;
const HEADER = '{"format":"ringside-event-log","version":1}\n';
const events: ApplicationEvent[] = [...query(0, 1), { kind: 'application-ended', at: 9 }];
const textOf = (some: readonly object[]) => HEADER + some.map((event) => `${JSON.stringify(event)}\n`).join('');
const whole = textOf([start(), ...events]);

function logOf(name: string, ...parts: (string | Buffer | undefined)[]): string {
  mkdirSync(join(root, name), { recursive: true });
  for (const [index, part] of parts.entries())
    if (part !== undefined) writeFileSync(join(root, name, `events-00000${index + 1}.jsonl`), part);
  return join(root, name);
}

test('cut at any byte, a log gives the events before the cut, or says that it has none', async () => {
  const bytes = Buffer.from(whole);
  for (let length = 0; length <= bytes.length; length++) {
    const isAtEdge = bytes.subarray(Math.max(0, length - 2), length + 2).some((byte) => byte === 0x0a || byte > 0x7f);
    if (!isAtEdge && length % 50 > 0 && !process.env.RINGSIDE_TEST_FULL) continue;

    // A line is whole without its line break.
    const lines = bytes.subarray(0, length + 1).filter((byte) => byte === 0x0a).length;
    const reading = readLog(logOf('cut', bytes.subarray(0, length)), defaults);
    if (lines < 2) await expect(reading).rejects.toMatchObject({ condition: 'EVENT_LOG_UNREADABLE' });
    else expect(await reading).toEqual({ state: folded(start(), events.slice(0, lines - 2)), problems: [] });
  }
});

test('damaged lines, missing parts and unknown events are passed over and reported', async () => {
  const later = [{ kind: 'comet-seen', at: 1 }, ...events.map((event) => ({ ...event, colour: 'red' }))];
  const damage = '\0\0\0\n{"kind":"task-ended","at":1,"attempt":"x"}\nnull\n';
  const { state, problems } = await readLog(
    logOf('hurt', textOf([start()]) + damage, undefined, textOf(later)),
    defaults,
  );
  expect(state).toEqual(folded(start(), events));
  expect(problems).toEqual([
    'Parts of the log are missing: 1.',
    'Damaged lines of events-000001.jsonl were left out: 3, from line 3.',
    'Unknown events of events-000003.jsonl were left out: 1, from line 2.',
  ]);
});

test('a stage with far more operators than a driver records counts as damage', async () => {
  const operators = Array.from({ length: 5000 }, (_unused, at) => ({ name: 'n', details: '', children: [at + 1] }));
  const stage = { ...events.find(({ kind }) => kind === 'stage-submitted'), operators };
  const { problems } = await readLog(logOf('deep', textOf([start(), stage])), defaults);
  expect(problems).toEqual(['Damaged lines of events-000001.jsonl were left out: 1, from line 3.']);
});

test.each([
  [whole.replace('"version":1', '"version":2'), 'it has version 2 of the event log, and this release reads version 1'],
  ['{"Event":"SparkListenerLogStart"}\n', "it is not an event log of Ringside's"],
  [undefined, 'There is no event log at'],
])('what it cannot read is refused by name: %#', async (content, message) => {
  await expect(readLog(logOf(`refused-${message.length}`, content), defaults)).rejects.toThrow(message);
});

test('a listing tells an ended application from a crashed one, and names a log that cannot be read', async () => {
  logOf('all/ended', whole);
  logOf('all/crashed', textOf([{ ...start(), at: 5 }, ...events]).slice(0, -20));
  logOf('all/other', 'text\n');
  logOf('all/empty');
  expect(await listLogs(join(root, 'all'), defaults)).toMatchObject([
    { id: 'other', error: expect.stringContaining('not an event log') },
    { id: 'crashed', application: expect.not.objectContaining({ endedAt: 9 }) },
    { id: 'ended', application: { name: 'tötals', endedAt: 9 } },
  ]);
});

test('a log whose folder goes costs one warning, and the events go on', async () => {
  const settings = defaults.with({ 'spark.eventLog.dir': join(root, 'doomed') });
  const recorder = new Recorder(
    { master: 'local', maxExecutors: 1, executorCores: 1, executorMemoryBytes: 1 },
    settings,
  );
  const warnings: string[] = [];
  const writer = await LogWriter.open(recorder, settings, (message) => warnings.push(message));

  rmSync(join(root, 'doomed'), { recursive: true });
  for (const executor of ['1', '2']) {
    recorder.record({ kind: 'executor-added', executor, node: 'a', cores: 1 });
    writer.flush();
  }
  await writer.close();
  expect([warnings, recorder.state.executors.size]).toEqual([[expect.stringContaining('ends here: ENOENT')], 2]);
});
