/** The web UI beside Spark's, after one stage of very many tasks: the time to fetch all that a page needs from the driver. */
import { ok, strictEqual } from 'node:assert';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { createInterface } from 'node:readline';

import { SPARK_VERSION, sparkEnvironment } from '../test/spark/install.ts';
import { median } from './timing.ts';

const RUNS = 5;

type Pages = Record<string, string[]>;

const beside = (name: string) => new URL(name, import.meta.url).pathname;
const json = async (url: string) => (await fetch(url)).json();

/** `pagesAt` also checks that the driver remembers every task. The first fetch only warms up. */
async function measure([program, ...args]: string[], env: object, pagesAt: (url: string) => Promise<Pages>) {
  const driver = spawn(program, args, {
    cwd: tmpdir(),
    env: { ...process.env, ...env },
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  const closed = once(driver, 'close');
  try {
    const { value: address } = await createInterface(driver.stdout)[Symbol.asyncIterator]().next();
    ok(address, `${args[0]} ended before its UI was ready`);
    const url = `http://127.0.0.1:${new URL(address).port}`;

    const results: Record<string, { ms: number; kib: number }> = {};
    for (const [name, paths] of Object.entries(await pagesAt(url))) {
      const [times, sizes]: number[][] = [[], []];
      for (let run = 0; run <= RUNS; run++) {
        const start = performance.now();
        for (const [index, path] of paths.entries()) {
          const response = await fetch(url + path);
          strictEqual(response.status, 200, path);
          sizes[index] = (await response.arrayBuffer()).byteLength;
        }
        times.push(performance.now() - start);
      }
      results[name] = { ms: median(times.slice(1)), kib: sizes.reduce((a, b) => a + b) / 1024 };
    }
    return results;
  } finally {
    driver.stdin.end();
    await closed;
  }
}

export async function besideSparksUi({ tasks }: { tasks: number }): Promise<void> {
  const ours = await measure([process.execPath, beside('ui-job.ts'), String(tasks)], {}, async (url) => {
    strictEqual((await json(`${url}/api/v1/stages/0`)).taskAttempts.total, tasks);
    return {
      stage: ['/stages/0'],
      'last page of tasks': [`/api/v1/stages/0?page=${Math.ceil(tasks / 50)}`],
      jobs: ['/jobs'],
      overview: ['/'],
      timeline: ['/timeline'],
    };
  });

  const theirs = await measure(['python3', beside('ui.py'), String(tasks)], await sparkEnvironment(), async (url) => {
    const [{ id }] = await json(`${url}/api/v1/applications`);
    const stage = `/api/v1/applications/${id}/stages/0/0`;
    strictEqual((await json(url + stage)).numCompleteTasks, tasks);
    const longestFirst = `${stage}/taskList?sortBy=-runtime&length=50`;
    return {
      stage: ['/stages/stage/?id=0&attempt=0', `${stage}/taskSummary`, longestFirst],
      'last page of tasks': [`${longestFirst}&offset=${tasks - 50}`],
      jobs: ['/jobs/'],
    };
  });

  const shown = ({ ms, kib }) => `${ms.toFixed(0)} ms, ${kib.toFixed(0)} KiB`;
  const row = (name: string) => ({
    Ringside: shown(ours[name]),
    ...(theirs[name] && {
      [`Spark ${SPARK_VERSION}`]: shown(theirs[name]),
      ratio: `${(theirs[name].ms / ours[name].ms).toFixed(1)}x`,
    }),
  });
  console.table(Object.fromEntries(Object.keys(ours).map((name) => [name, row(name)])));
}
