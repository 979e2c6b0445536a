/** A running job's UI, in Chromium. With RINGSIDE_SCREENSHOTS set to a folder, a picture of every page is left there. */
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';

import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';

import { isFullRun } from '../../sampling.ts';
import { launchChromium, watchedPage } from '../../testbed/chromium.ts';
import { scratchFolder } from '../scratch.ts';
import { commands, confFlags, json, PREAMBLE } from './command.fixture.ts';

const { root, file } = scratchFolder();
const ringside = commands(root);

const PICTURES = process.env.RINGSIDE_SCREENSHOTS;
const MARKUP = '<img src=x onerror=alert(1)>';
const SECRET = 'correct-horse-battery';

const PROGRAM = `${PREAMBLE}
await (await spark.sql("SELECT id % 10 AS \`${MARKUP}\`, count(*) FROM range(0, 400000, 1, 4) GROUP BY 1")).collect();

// Nine records in ten have one key.
const pairs = sc.range(0, 200000, 1, 60).map((n) => [n % 10 === 0 ? n : 0, n]).persist(StorageLevel.DISK_ONLY);
await pairs.groupByKey(8).count();

await sc.range(0, 2, 1, 2).map((n) => { if (n) throw new Error('${MARKUP}'); }).count().catch(() => undefined);
await pause('three jobs');

const unused = sc.range(0, 2000, 1, 2).map((n) => String(n).repeat(5000)).setName('${MARKUP}').cache();
await unused.count();
await unused.unpersist();
await pause('four jobs');
`;

describe('a running job', () => {
  let browser, job, url;

  beforeAll(async () => {
    const conf = { 'spark.app.name': MARKUP, 'spark.ui.port': '0', 'spark.cassandra.auth.password': SECRET };
    job = ringside(['run', file('job.mjs', PROGRAM), '--master=local-cluster[2,1,1024]', ...confFlags(conf)]);
    browser = await launchChromium();
    url = await job.prints(/ui: (.*)\n/);
    await job.prints(/paused: three jobs/);
  }, 600_000);
  afterAll(() => browser?.close());

  const rowsOf = (page, table) => page.getByRole('group', { name: table, exact: true }).locator('tbody tr');

  async function picture(page, name) {
    if (PICTURES) await page.screenshot({ path: join(PICTURES, `${name}.png`), fullPage: true });
  }

  async function open(path) {
    const watched = await watchedPage(browser);
    await watched.page.goto(url + path);
    return watched;
  }

  it.each(['light', 'dark'])(
    'shows its pages in %s, with no error, no secret and no markup of the user',
    async (scheme) => {
      const { page, problems } = await watchedPage(browser, scheme);
      await page.goto(url);
      const tabs = await page.locator('.tabs a').evaluateAll((links) => links.map(({ pathname }) => pathname));
      const [dataset] = (await json(`${url}/api/v1/storage`)).datasets.rows;
      expect(tabs).toHaveLength(10);

      const all = [...tabs, '/jobs/1', '/jobs/2', '/stages/3', '/sql/0', `/storage/${dataset.id}`];
      for (const path of scheme === 'light' || PICTURES || isFullRun ? all : ['/stages/3']) {
        expect((await page.goto(url + path)).status()).toBe(200);
        const seen = await page.evaluate(() => ({
          name: document.querySelector('.application').textContent,
          images: document.images.length,
          isDark: Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)) < 128,
          overflows: document.documentElement.scrollWidth > innerWidth,
        }));
        expect({ path, ...seen }).toEqual({
          path,
          name: MARKUP,
          images: 1,
          isDark: scheme === 'dark',
          overflows: false,
        });

        const data = await fetch(url + (await page.getByText('This page as JSON').getAttribute('href')));
        expect(data.status).toBe(200);
        expect((await page.content()) + (await data.text())).not.toContain(SECRET);

        await picture(page, scheme + path.replaceAll('/', '-'));
      }
      expect(problems).toEqual([]);
      await page.close();
    },
  );

  it("draws a query's plan with its rows, and a job's stages with their tasks", async () => {
    const { page } = await open('/sql/0');
    expect(await page.locator('main pre').textContent()).toContain(MARKUP);
    const boxes = await page.locator('.node > title').allTextContents();
    expect(boxes.filter((box) => /^Read stage 0\n.*\n40 rows/.test(box))).toHaveLength(1);
    expect(await page.locator('.edge').count()).toBe(boxes.length - 1);

    await page.goto(`${url}/jobs/1`);
    expect(await page.locator('.node > title').allTextContents()).toEqual([
      expect.stringMatching(/^Stage 2\n.*60 \/ 60 tasks/s),
      expect.stringMatching(/^Stage 3\n.*8 \/ 8 tasks/s),
    ]);
    await page.close();
  });

  it("shows skew, a task's error, and what is cached by level", async () => {
    const { page } = await open('/stages/3');
    const sizes = page.getByRole('region', { name: 'Shuffle read' });
    expect(await sizes.locator('.badge.warn').textContent()).toMatch(/^largest is \d+× the median$/);
    expect(await sizes.locator('.bar.warn').allTextContents()).toEqual([expect.stringMatching(/^1 task/)]);

    await page.goto(`${url}/stages/4?status=failed`);
    expect(await rowsOf(page, 'Tasks').allTextContents()).toEqual(Array(4).fill(expect.stringContaining(MARKUP)));

    const { levels } = await json(`${url}/api/v1/storage`);
    expect(levels).toMatchObject([{ level: 'DISK_ONLY', datasets: 1, copies: 60, memoryBytes: 0 }]);
    await page.close();
  });

  it('works by keyboard alone', async () => {
    const { page } = await open('/');
    const press = async (key, path) => {
      await page.keyboard.press(key);
      await page.waitForURL((now) => (now.pathname + now.search).startsWith(path));
    };
    const tabTo = async (href) => {
      for (let tabs = 0; (await page.evaluate(() => document.activeElement.getAttribute('href'))) !== href; tabs++) {
        expect(tabs).toBeLessThan(30);
        await page.keyboard.press('Tab');
      }
    };

    await press('3', '/jobs');
    await tabTo('/jobs/1');
    await press('Enter', '/jobs/1');
    await tabTo('/stages/2');
    expect(await page.evaluate(() => document.activeElement.closest('.graph') !== null)).toBe(true);
    await press('Enter', '/stages/2');
    await press(']', '/stages/2?page=2');
    expect(await rowsOf(page, 'Tasks').count()).toBe(10);

    await press('6', '/timeline');
    await press('+', '/timeline?from=');
    await page.keyboard.press('t');
    await press('0', '/settings');
    expect(await page.locator('html').getAttribute('data-theme')).toBe('dark');

    await page.keyboard.press('/');
    await page.keyboard.type('auth.password');
    await press('Enter', '/settings?search=auth.password');
    expect(await rowsOf(page, 'Given').allTextContents()).toEqual([expect.stringContaining('(redacted)')]);
    await page.close();
  });

  it('listens on 127.0.0.1 alone', async () => {
    await expect(once(connect(Number(new URL(url).port), '127.0.0.2'), 'connect')).rejects.toThrow('ECONNREFUSED');
  });

  it('keeps an open page up to date, without moving the focus', async () => {
    const { page } = await open('/jobs');
    await page.locator('a[href="/jobs/1"]').focus();
    job.resume();
    await page
      .locator('tr', { has: page.locator('a[href="/jobs/3"]') })
      .getByText('succeeded')
      .waitFor();
    expect(await page.evaluate(() => document.activeElement.getAttribute('href'))).toBe('/jobs/1');
    await page.close();
  });

  it("puts the advisor's findings on the first page, and counts them on every page", async () => {
    await job.prints(/paused: four jobs/);
    const { page } = await open('/advice');
    const findings = await page.locator('.finding').allTextContents();
    expect(findings).toContainEqual(expect.stringMatching(/unused-cache\s+map <img src=x.* never read again/s));

    await page.goto(url);
    expect(await page.locator('.finding').first().textContent()).toBe(findings[0]);
    expect(await page.locator('.tabs .badge').textContent()).toBe(String(findings.length));
    await picture(page, 'findings');
    await page.close();
  });

  it('does not keep the program alive, and the page then says that it has gone', async () => {
    const { page } = await open('/jobs');
    job.endInput();
    expect((await job.ended).status).toBe(0);
    await page.getByText('The server no longer answers').waitFor();
    expect(await rowsOf(page, 'Jobs').count()).toBe(4);
  });
});

describe('the settings of the UI', () => {
  const run = (conf) => ringside(['run', file('brief.mjs', PREAMBLE), ...confFlags(conf)]).ended;

  it('switch it off', async () => {
    expect(await run({ 'spark.ui.enabled': 'false' })).toEqual({ status: 0, stdout: 'ui: undefined\n', stderr: '' });
  });

  it('move it past a port that is taken, and without one the job still runs', async () => {
    await using rival = createServer().listen(0, '127.0.0.1');
    await once(rival, 'listening');
    const { port } = rival.address();

    const moved = await run({ 'spark.ui.port': port });
    expect(Number(/127\.0\.0\.1:(\d+)\n/.exec(moved.stdout)[1])).toBeGreaterThan(port);
    expect(await run({ 'spark.ui.port': port, 'spark.port.maxRetries': '0' })).toEqual({
      status: 0,
      stdout: 'ui: undefined\n',
      stderr: expect.stringContaining(`port ${port} is taken. The job runs without it.`),
    });
  });
});
