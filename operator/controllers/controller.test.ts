/** Each controller from a change in its cache to its writes, against a client that only keeps a list of them. */
import { EventEmitter, on } from 'node:events';

import { expect, it } from '@jest/globals';
import { pino } from 'pino';

import { clusterOf } from './cluster.ts';
import { JobController } from './job/controller.ts';
import { defaults, jobWith, ringWith } from './job/job.fixture.ts';
import { RingController } from './ring/controller.ts';
import { ScheduleController } from './schedule/controller.ts';

const log = pino({ enabled: false });
const schedule = { ...jobWith(), spec: { schedule: '@daily', jobTemplate: { spec: { sql: 'SELECT 1' } } } };

it.each([
  ['jobs', JobController, jobWith(), ['Job is DriverStarting', 'Event', 'Secret', 'Pod']],
  ['schedules', ScheduleController, schedule, ['ScheduledJob is Scheduled', 'Event', 'Job', 'Event']],
  ['rings', RingController, ringWith(), ['CassandraRing is ServiceNotFound', 'Event']],
])('writes the status of one of the %s, and only then acts on it', async (cache, Controller, object, expected) => {
  const server = new EventEmitter();
  const writes = on(server, 'write');
  const client = {
    get: async () => undefined,
    create: async ({ kind }) => void server.emit('write', kind),
    replaceStatus: async ({ kind }, _object, { reason }) => void server.emit('write', `${kind} is ${reason}`),
  };

  const cluster = clusterOf(client, log);
  const controller = new Controller(cluster, defaults, log);
  controller.start();
  cluster[cache].record(object);

  const written: string[] = [];
  for await (const [write] of writes) if (written.push(write) === expected.length) break;
  await controller.stop();
  expect(written).toEqual(expected);
});
