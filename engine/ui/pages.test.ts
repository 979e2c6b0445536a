import { describe, expect, it } from '@jest/globals';
import * as fc from 'fast-check';

import type { ApplicationState } from '../events/state.ts';
import { seeded } from '../seeded.fixture.ts';
import { eventsOf, type Outline, START, stateOf } from './application.fixture.ts';
import { liveSite } from './live-site.ts';
import { sections } from './screens.ts';

const PATHS = sections.flatMap(({ path, item }) => [path || '/', ...(item ? [`${path}/0`] : [])]);

function reader(state: ApplicationState) {
  const site = liveSite(state, { kind: 'loopback' });
  const get = (path: string) => site.request(path, { headers: { host: 'localhost:4040' } });
  return { get, json: async (path: string) => (await get(`/api/v1${path}`)).json() };
}

const application = (outline: Outline) => reader(stateOf(eventsOf(outline)));

const times = fc.array(fc.oneof(fc.integer({ min: -20, max: 20 }), fc.nat(100_000)), { maxLength: 60 });
const outlines = fc.record({
  stages: fc.array(times, { maxLength: 4 }),
  executors: fc.integer({ min: 1, max: 16 }),
  cores: fc.integer({ min: 1, max: 4 }),
  replicas: fc.integer({ min: 1, max: 30 }),
});

it('draws every page at any moment of any application, with no figure missing', () =>
  fc.assert(
    fc.asyncProperty(outlines, fc.nat(100), async (outline, percent) => {
      const events = eventsOf(outline);
      const { get } = reader(stateOf(events.slice(0, 1 + Math.floor((events.length * percent) / 100))));
      for (const path of PATHS) {
        const response = await get(path);
        const page = await response.text();
        expect(path.endsWith('/0') ? [200, 404] : [200]).toContain(response.status);
        if (path !== '/settings')
          expect(/.{0,80}(NaN|Infinity|undefined|\[object|="-\d[\d.]*%")/.exec(page)?.[0]).toBeUndefined();
      }
    }),
    seeded(25),
  ));

it.each(PATHS.filter((path) => path !== '/advice'))("keeps users' text as text on %s", async (path) => {
  const response = await application({ stages: [[5, -5], [5]], text: `"'><x y=z>` }).get(path);
  const page = await response.text();
  expect(response.status).toBe(200);
  expect(page.slice(page.indexOf('<main'))).toContain('&quot;&#39;&gt;&lt;x y=z&gt;');
  expect(page).not.toContain('<x');
});

describe('a stage', () => {
  const { get, json } = application({ stages: [[300, 100, -7, 500, 200, 4000]] });

  it('gives the quantiles of the tasks that succeeded, and marks a straggler', async () => {
    const [time] = (await json('/stages/0')).distributions;
    expect(time).toMatchObject({ measure: 'duration', count: 5, min: 100, p25: 200, median: 300, p75: 500, max: 4000 });
    expect(time.histogram.flatMap((tasks, bin) => (tasks ? [bin] : []))).toEqual([1, 2, 3, 5, 39]);
    expect(await (await get('/stages/0')).text()).toContain(
      '<span class="badge warn">largest is 13× the median</span>',
    );
  });

  it.each([
    ['', [5, 3, 0, 4, 1, 2]],
    ['?sort=task&order=asc&size=4&page=2', [4, 5]],
    ['?size=4&page=3', []],
    ['?status=failed', [2]],
  ])('lists its tasks for "%s"', async (query, expected) => {
    expect((await json(`/stages/0${query}`)).taskAttempts.rows.map(({ task }) => task)).toEqual(expected);
  });

  it.each([
    ['/stages/1', 404, 'There is no stage 1.'],
    ['/stages/x', 404, 'There is no such page.'],
    ['/stages/0?size=1001', 400, 'The parameter "size" must be a whole number from 1 to 1000.'],
    ['/stages/0?page=-1', 400, 'The parameter "page" must be a whole number'],
    ['/stages/0?sort=constructor', 400, 'The parameter "sort" must be one of task, started, duration'],
    ['/timeline?from=9&to=9', 400, '"from" must be before "to"'],
  ])('refuses %s', async (path, status, message) => {
    expect((await get(path)).status).toBe(status);
    expect((await json(path)).error).toContain(message);
  });
});

describe('the timeline', () => {
  const barsOf = (timeline) => timeline.executors.rows.flatMap(({ bars }) => bars);
  const tasksIn = (bars) => bars.reduce((total, { tasks }) => total + tasks, 0);

  it('holds every attempt once, and never hides a failure among successes', () =>
    fc.assert(
      fc.asyncProperty(outlines, async (outline) => {
        const bars = barsOf(await application(outline).json('/timeline'));
        const all = outline.stages.flat();
        expect(tasksIn(bars)).toBe(all.length);
        expect(tasksIn(bars.filter(({ status }) => status === 'failed'))).toBe(all.filter((ms) => ms < 0).length);
      }),
      seeded(50),
    ));

  it('shows single tasks when it is zoomed in', async () => {
    const { json } = application({ stages: [Array(5000).fill(10)], executors: 1, cores: 1 });
    expect(barsOf(await json('/timeline'))).toMatchObject([{ from: START, to: START + 50_000, tasks: 5000 }]);
    expect(barsOf(await json('/timeline?from=105&to=125')).map(({ task }) => task)).toEqual([10, 11, 12]);
  });
});

it('has pages of bounded size at 100,000 tasks', async () => {
  const uneven = Array.from({ length: 100_000 }, (_unused, task) => (task % 997 === 0 ? 9000 : 1 + (task % 50)));
  const { get, json } = application({ stages: [uneven], executors: 40, cores: 4 });
  expect((await json('/stages/0')).taskAttempts.total).toBe(100_000);
  for (const path of PATHS) expect((await (await get(path)).text()).length).toBeLessThan(1_000_000);
});

it('gives each node of the ring its executors, and who read from it over the network', async () => {
  // Of 12 tasks, each of the 4 executors reads once from each of the 3 replicas. The last executor is beside none.
  const ring = await application({ stages: [Array(12).fill(1)], executors: 4, cores: 1, text: 'a' }).json('/ring');
  expect(ring).toMatchObject({
    localBytes: 3000,
    remoteBytes: 9000,
    throttledMs: 4,
    executorsElsewhere: [{ id: 'a-3' }],
  });
  expect(ring.replicas[1]).toMatchObject({
    node: 'anode-1',
    executors: [{ id: 'a-1' }],
    localBytes: 1000,
    throttledMs: 0,
  });
  expect(ring.replicas[1].remoteReaders.map(({ node, bytes }) => `${node} ${bytes}`).sort()).toEqual([
    'anode-0 1000',
    'anode-2 1000',
    'anode-3 1000',
  ]);
});

it('says so when a graph is too large to draw', async () => {
  const page = await (await application({ stages: Array(301).fill([1]) }).get('/jobs/0')).text();
  expect(page).toContain('A graph of 301 boxes and 300 arrows is too large to draw.');
});
