/** The chart's dashboard and alerts, against what a real job and the operator export, and Prometheus' own checker. */
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

import { beforeAll, expect, test } from '@jest/globals';
import { parse, stringify } from 'yaml';

import { operatorMetrics } from '../../../operator/metrics.ts';
import { unpackPackage } from '../../testbed/host/apt.ts';
import { freePort } from '../../testbed/host/free-port.ts';
import { scratchFolder } from '../scratch.ts';
import { application, sql } from './application.fixture.ts';

const { file } = scratchFolder();
const inChart = (name: string) =>
  fileURLToPath(new URL(`../../../charts/ringside/monitoring/${name}`, import.meta.url));
const alerts = parse(readFileSync(inChart('alerts.yaml'), 'utf8')).groups[0].rules;
const dashboard = JSON.parse(readFileSync(inChart('dashboard.json'), 'utf8'));
const panels: string[] = dashboard.panels.flatMap(({ targets }) => targets.map(({ expr }) => expr));

/** Those that Prometheus adds to a pod's samples, by the chart's PodMonitor. */
const POD_LABELS = ['namespace', 'pod', 'ringside_job'];

let promtool: (args: string[], input?: string) => string;
let scraped: string;

beforeAll(async () => {
  const program = `${await unpackPackage('prometheus')}/usr/bin/promtool`;
  promtool = (args, input) => execFileSync(program, args, { input, encoding: 'utf8' });

  const port = await freePort();
  const conf = { 'spark.ringside.metrics.port': String(port), 'spark.app.name': 'private words' };
  await application(conf, async (spark, { dispatcher }) => {
    dispatcher.place({ replicaNodes: { 'host-1': 'node-1' }, incomingNodes: [] });
    const scrape = async () => (await fetch(`http://127.0.0.1:${port}/metrics`)).text();
    await sql("SELECT 'private words' FROM range(7)")(spark);
    await scrape();
    await spark.sparkContext.range(0, 30, 1, 3).repartition(2).count();
    scraped = await scrape();
    expect((await fetch(`http://127.0.0.1:${port}/`)).status).toBe(404);
  });
}, 300_000);

/** The labels of each metric that exists. */
function exported(): Map<string, string[]> {
  const ofPods = [...scraped.matchAll(/^(\w+)(?:\{(.*)\})? /gm)].map(([, name, labels = '']) => {
    return [name, [...POD_LABELS, ...[...labels.matchAll(/(\w+)="/g)].map(([, label]) => label)]] as const;
  });
  const ofOperator = Object.values(operatorMetrics).map(({ name, labelNames }) => [name, labelNames] as const);
  return new Map([...ofPods, ...ofOperator]);
}

/** The metrics and the labels that an expression names, and that do not exist. */
function unknownIn(expression: string): string[] {
  const known = exported();
  const selectors = [...expression.matchAll(/\b((?!ringside_job\b)(?:ringside|process|nodejs)_\w+)(?:\{(.*?)\})?/g)];
  const grouped = [...expression.matchAll(/(?:by \(|label_values\(\w+, )(.*?)\)/g)].flatMap(([, list]) =>
    list.split(', '),
  );
  if (selectors.length === 0) return [expression];

  return selectors.flatMap(([, name, matchers = '']) => {
    const labels = [...grouped, ...[...matchers.matchAll(/(\w+)[=!]/g)].map(([, label]) => label)];
    return known.has(name) ? labels.filter((label) => !known.get(name)?.includes(label)) : [name];
  });
}

test("a scrape has the job's counts, and none of its text", () => {
  expect(scraped.split('\n')).toEqual(
    expect.arrayContaining([
      'ringside_driver_task_attempts_total{status="succeeded"} 6',
      'ringside_driver_actions_total{status="succeeded"} 2',
      'ringside_driver_rows_returned_total 7',
      'ringside_driver_shuffle_write_rows_total 30',
      'ringside_executor_task_attempts_total{outcome="succeeded"} 6',
      'ringside_executor_slots 2',
    ]),
  );
  expect(scraped).not.toContain('private');
});

test("the names keep to Prometheus' conventions", () => {
  const own = scraped.split('\n').filter((line) => /^(# \w+ )?ringside_/.test(line));
  expect(promtool(['check', 'metrics'], `${own.join('\n')}\n`)).toBe('');
});

test('the dashboard and the alerts use only metrics and labels that exist', () => {
  const variables = dashboard.templating.list.filter(({ type }) => type === 'query').map(({ query }) => query);
  expect([...panels, ...variables, ...alerts.map(({ expr }) => expr)].flatMap(unknownIn)).toEqual([]);
  expect(unknownIn('sum by (colour) (ringside_jobs{size="1"}) + ringside_driver_moons')).toEqual([
    'colour',
    'size',
    'ringside_driver_moons',
  ]);
});

test("Prometheus parses the dashboard's queries", () => {
  const rules = panels.map((expr, index) => ({
    record: `panel${index}`,
    expr: expr.replaceAll('$__rate_interval', '1m'),
  }));
  const output = promtool(['check', 'rules', file('panels.yaml', stringify({ groups: [{ name: 'panels', rules }] }))]);
  expect(output).toContain(`${panels.length} rules found`);
});

test('each alert fires for the Job that has its trouble, and for no other', () => {
  /** A counter that grows by this much a minute. */
  const growing = (job: string, name: string, step: number, labels = '') => ({
    series: `ringside_driver_${name}_total{namespace="a",ringside_job="${job}"${labels}}`,
    values: `0+${step}x40`,
  });
  const jobs = { healthy: [1e6, 5, 1e9, 1e8], spills: [1e9, 0, 1e9, 0], held: [0, 40, 1e9, 0], far: [0, 0, 1e8, 1e9] };
  const series = Object.entries(jobs).flatMap(([job, [spilled, throttled, local, remote]]) => [
    growing(job, 'spilled_bytes', spilled),
    growing(job, 'throttled_seconds', throttled),
    growing(job, 'task_seconds', 60),
    growing(job, 'local_bytes', local),
    growing(job, 'remote_bytes', remote),
    growing(job, 'replica_remote_bytes', remote, ',replica_node="n"'),
  ]);
  const ringElsewhere = [
    growing('outside', 'local_bytes', 0),
    growing('outside', 'remote_bytes', 1e9),
    growing('outside', 'replica_remote_bytes', 1e9),
  ];
  const finished = Object.entries({ first: '_x35 1x5', again: '1x35 2x5', long_ago: '1x40' }).map(
    ([namespace, values]) => ({
      series: `ringside_jobs_finished_total{namespace="${namespace}",phase="Failed",reason="ProgramFailed"}`,
      values,
    }),
  );

  const firing = [
    'alertname="RingsideJobSpilling",namespace="a",ringside_job="spills"',
    'alertname="RingsideJobThrottled",namespace="a",ringside_job="held"',
    'alertname="RingsideLowLocality",namespace="a",ringside_job="far"',
    'alertname="RingsideJobFailed",namespace="first"',
    'alertname="RingsideJobFailed",namespace="again"',
  ];
  const check = {
    expr: 'count by (alertname, namespace, ringside_job) (ALERTS{alertstate="firing"})',
    eval_time: '40m',
    exp_samples: firing.map((labels) => ({ labels: `{${labels}}`, value: 1 })),
  };
  const tests = [
    { interval: '1m', input_series: [...series, ...ringElsewhere, ...finished], promql_expr_test: [check] },
  ];
  const suite = file('alerts.test.yaml', stringify({ rule_files: [inChart('alerts.yaml')], tests }));
  expect(promtool(['test', 'rules', suite])).toContain('SUCCESS');
});
