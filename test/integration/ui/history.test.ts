/** `ringside history` on the logs of real jobs. */
import { appendFileSync, readdirSync, utimesSync } from 'node:fs';

import { beforeAll, describe, expect, it } from '@jest/globals';

import { slow } from '../../sampling.ts';
import { launchChromium, watchedPage } from '../../testbed/chromium.ts';
import { waitFor } from '../../testbed/host/wait.ts';
import { startS3 } from '../../testbed/stores/s3.ts';
import { scratchFolder } from '../scratch.ts';
import { commands, confFlags, json, PREAMBLE, SOURCE } from './command.fixture.ts';

const { root, path, file } = scratchFolder();
const ringside = commands(root);

const TOKEN = 'a-token-of-enough-length';

const PROGRAM = file(
  'job.mjs',
  `${PREAMBLE}
await (await spark.sql('SELECT id % 3, count(*) FROM range(100) GROUP BY 1')).collect();
await sc.range(0, 100, 1, 4).map((n) => [n % 5, n]).reduceByKey((a, b) => a + b, 2).count();
await pause('two jobs');
const lastTaskMs = Number(process.argv[2]);
await sc.range(0, 1, 1, 1).map(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, lastTaskMs)).count();
`,
);

function startJob(name: string, lastTaskMs: number, conf = {}) {
  const logging = { 'spark.eventLog.enabled': 'true', 'spark.eventLog.dir': path('logs'), 'spark.ui.port': '0' };
  return ringside([
    'run',
    PROGRAM,
    ...confFlags({ 'spark.app.name': name, ...logging, ...conf }),
    '--',
    `${lastTaskMs}`,
  ]);
}

const serve = (args: string[], options?) => ringside(['history', '--port=0', ...args], options).prints(/(http:\S+)\n/);

describe('a folder of logs', () => {
  let url;

  const listed = (name: string, status: string) =>
    waitFor(`${name} to be ${status}`, async () => {
      const { rows } = (await json(`${url}/api/v1/applications`)).applications;
      return rows.find((row) => row.name === name && row.status === status);
    });

  // From source, which builds the browser's files as they are asked for.
  beforeAll(async () => {
    file('logs/later/events-000001.jsonl', '{"format":"ringside-event-log","version":99}\n');
    url = await serve(['logs'], { entry: SOURCE });
  });

  it('follows a log as it grows, and gives the data that the driver gave', async () => {
    const job = startJob('whole', 0);
    const live = await job.prints(/ui: (.*)\n/);
    await job.prints(/paused/);
    const api = `${url}/api/v1/applications/${(await listed('whole', 'running')).id}`;
    await waitFor('both jobs to be in the log', async () => (await json(api)).totals.jobs.succeeded === 2);

    for (const page of ['/jobs', '/jobs/1', '/stages', '/stages/1', '/sql/0', '/settings'])
      expect(await json(api + page)).toEqual(await json(`${live}/api/v1${page}`));

    job.endInput();
    await listed('whole', 'ended');
    await waitFor('the third job', async () => (await json(api)).totals.jobs.succeeded === 3);
  });

  it('shows a job that was killed in a task, up to where its log is cut', async () => {
    const job = startJob('crashed', 60_000);
    await job.prints(/paused/);
    job.resume();
    const { id } = await listed('crashed', 'running');
    const hasStarted = async () => (await json(`${url}/api/v1/applications/${id}/stages/3`)).attempts?.running === 1;
    await waitFor('the last task to start', hasStarted);
    await job.stop('SIGKILL');

    const log = path(`logs/${id}/${readdirSync(path(`logs/${id}`))[0]}`);
    const anHourAgo = new Date(Date.now() - 3_600_000);
    appendFileSync(log, '{"kind":"task-ended","at":');
    utimesSync(log, anHourAgo, anHourAgo);
    await listed('crashed', 'unfinished');

    await using browser = await launchChromium();
    const { page, problems } = await watchedPage(browser);
    await page.goto(url);
    await page.getByRole('link', { name: 'crashed' }).click();
    await page.getByText('This log has no end').waitFor();
    expect(await page.locator('tbody .badge').allTextContents()).toEqual(['unfinished', 'succeeded', 'succeeded']);

    await page.keyboard.press('6');
    await page.waitForURL(`${url}/applications/${id}/timeline`);
    expect(await page.locator('.task.running').count()).toBe(1);
    expect(problems).toEqual([]);
  }, 600_000);

  it('lists a log that it cannot read with the reason, and opens nothing outside the folder', async () => {
    expect((await listed('later', 'unreadable')).failure.message).toContain('version 99');
    expect((await json(`${url}/api/v1/applications/later/jobs`)).error).toContain('version 99');
    expect((await fetch(`${url}/applications/..%2Flogs%2Flater`)).status).toBe(404);
  });
});

it('asks for its token, if it has one', async () => {
  const url = await serve([root], { env: { RINGSIDE_HISTORY_TOKEN: `${TOKEN}\n` } });
  const status = async (page, headers = {}) => (await fetch(url + page, { headers })).status;
  expect([await status('/'), await status('/api/v1/applications'), await status('/healthz')]).toEqual([401, 401, 200]);
  expect(await status('/', { authorization: `Bearer ${TOKEN}` })).toBe(200);
});

it.each([
  ['a folder that is not there', ['nowhere'], {}, 1, /There is no folder \S+nowhere/],
  ['to listen beyond loopback with no token', ['.', '--host='], {}, 2, /Set RINGSIDE_HISTORY_TOKEN/],
  ['a token that is easy to guess', ['.'], { RINGSIDE_HISTORY_TOKEN: 'short' }, 2, /16 to 1,024 characters/],
])('refuses %s', async (_what, args, env, status, message) => {
  const outcome = await ringside(['history', ...args], { env }).ended;
  expect(outcome).toEqual({ status, stdout: '', stderr: expect.stringMatching(message) });
});

slow(
  'serves logs from S3',
  async () => {
    const s3 = await startS3('logs');
    try {
      const url = await serve([`${s3.url}/jobs`, ...confFlags(s3.conf)]);
      const job = startJob('stored', 0, { ...s3.conf, 'spark.eventLog.dir': `${s3.url}/jobs` });
      job.endInput();
      await job.ended;

      const [{ id, status }] = (await json(`${url}/api/v1/applications`)).applications.rows;
      expect([status, (await json(`${url}/api/v1/applications/${id}/jobs`)).jobs.total]).toEqual(['ended', 3]);
    } finally {
      await s3.stop();
    }
  },
  600_000,
);
