import { describe, expect, it } from '@jest/globals';

import { driverLaunch } from '../../../engine/protocol/launch.ts';
import { sameStatus } from '../../kube/status.ts';
import {
  containerIn,
  driverWith,
  executorWith,
  jobWith,
  NO_METRICS,
  reporting,
  ringWith,
  START,
} from './job.fixture.ts';
import { controllerOf, crashed, driver, exited, idle, only, running, summary, unschedulable } from './steps.fixture.ts';

describe('before the driver exists', () => {
  it("launches it with the ring's address, and as many executors as the ring has members", () => {
    const { files, pod } = only(controllerOf(jobWith({ ring: 'metrics', sql: "SELECT '$(HOME)'" }))({}), 'startDriver');
    expect(driverLaunch.parse(JSON.parse(files['launch.json']!))).toMatchObject({
      maxExecutors: 3,
      conf: { 'spark.app.name': 'totals', 'spark.cassandra.connection.host': 'cassandra.data.svc.cluster.local' },
    });
    expect(files['job.sql']).toBe("SELECT '$(HOME)'");
    expect(JSON.stringify(pod)).not.toContain('HOME');
  });

  it("gives it the ring's TLS, with the keys by reference to their Secrets", () => {
    const rings = [ringWith({}, { tls: { ca: { secret: 'authority' }, client: { secret: 'analytics' } } })];
    const { files, pod } = only(controllerOf(jobWith({ ring: 'metrics' }))({ rings }), 'startDriver');

    expect(driverLaunch.parse(JSON.parse(files['launch.json']!)).conf).toMatchObject({
      'spark.cassandra.connection.ssl.enabled': 'true',
      'spark.cassandra.connection.ssl.clientAuth.enabled': 'true',
      'spark.cassandra.connection.ssl.serverNames':
        'cassandra.data.svc.cluster.local,cassandra.data.svc,cassandra.data,cassandra',
    });
    const references = pod.spec?.containers[0]?.env?.map(({ valueFrom }) => valueFrom?.secretKeyRef);
    expect(references?.slice(-3)).toEqual([
      { name: 'authority', key: 'ca.crt' },
      { name: 'analytics', key: 'tls.crt' },
      { name: 'analytics', key: 'tls.key' },
    ]);

    const weakening = jobWith({ ring: 'metrics', conf: { 'spark.cassandra.connection.ssl.verifyName': 'false' } });
    expect(controllerOf(weakening)({ rings }).status.reason).toBe('InvalidSpec');
  });

  it.each([
    [{ ring: 'metric' }, {}, 'RingNotFound', 'Did you mean "metrics"?'],
    [
      { ring: 'metrics' },
      { rings: [ringWith({ phase: 'Waiting', message: 'No Secret.' })] },
      'RingNotReady',
      'No Secret.',
    ],
    [{ ring: 'metrics' }, { rings: [ringWith({ observedGeneration: 0 })] }, 'RingNotReady', 'not been read'],
    [{ script: { configMap: { name: 'code', key: 'a.ts' } } }, {}, 'ConfigMapNotFound', '"code" does not exist'],
    [
      { script: { configMap: { name: 'code', key: 'a.ts' } } },
      { references: { configMapKeys: ['a.js'] } },
      'ConfigMapNotFound',
      'Did you mean "a.js"?',
    ],
    [
      { shuffle: { storageClass: 'local-sdd' } },
      { references: { storageClasses: ['local-ssd'] } },
      'StorageClassNotFound',
      'Did you mean "local-ssd"?',
    ],
    [
      { volumes: [{ mountPath: '/data', secret: { secretName: 'keys' } }] },
      { references: { missingVolume: { index: 0, kind: 'Secret', name: 'keys' } } },
      'VolumeNotFound',
      'Secret "keys" does not exist (spec.volumes[0])',
    ],
    [{}, { refusal: { message: 'exceeded quota', at: START } }, 'DriverRefused', 'exceeded quota'],
  ])('waits, and will look again: %j', (spec, given, reason, message) => {
    expect(controllerOf(jobWith(spec))(given)).toMatchObject({
      status: { phase: 'Waiting', reason, message: expect.stringContaining(message) },
      actions: [],
      wakeAt: expect.any(Number),
    });
  });

  it('fails a Job whose conf names another Cassandra than its ring', () => {
    const job = jobWith({ ring: 'metrics', conf: { 'spark.cassandra.connection.host': 'elsewhere' } });
    expect(controllerOf(job)({})).toMatchObject({ status: { reason: 'InvalidSpec' }, actions: [] });
  });
});

it('mounts the same volumes in the driver and in executors, and lets the Job write only to claims', () => {
  const persistentVolumeClaim = { claimName: 'lake' };
  const envFrom = [{ secretRef: { name: 'aws' } }];
  const volumes = [
    { mountPath: '/in', persistentVolumeClaim, subPath: 'raw', readOnly: true },
    { mountPath: '/out', persistentVolumeClaim, subPath: 'clean' },
    { mountPath: '/etc/lookup', configMap: { name: 'sites' } },
  ];
  const step = controllerOf(jobWith({ volumes, envFrom, executors: { min: 1 } }));
  const started = only(step({}), 'startDriver');
  expect(JSON.parse(started.files['launch.json']!).conf['spark.ringside.sharedPaths']).toBe('/out');

  for (const { pod } of [started, only(step({ driver, link: reporting() }), 'addExecutor')]) {
    expect(pod.spec?.volumes?.slice(-2)).toEqual([
      { name: 'volume-0', persistentVolumeClaim: { claimName: 'lake', readOnly: false } },
      { name: 'volume-1', configMap: { name: 'sites' } },
    ]);
    expect(pod.spec?.containers[0]?.volumeMounts?.slice(-3)).toEqual([
      { name: 'volume-0', mountPath: '/in', subPath: 'raw', readOnly: true },
      { name: 'volume-0', mountPath: '/out', subPath: 'clean', readOnly: false },
      { name: 'volume-1', mountPath: '/etc/lookup', readOnly: true },
    ]);
    expect(pod.spec?.containers[0]?.envFrom).toEqual(envFrom);
  }
});

describe('when the driver ends', () => {
  it('records the outcome, deletes the executors and lets go of the pod', () => {
    const metrics = { ...NO_METRICS, localBytes: 999, remoteBytes: 1 };
    const decision = controllerOf()({
      driver: driverWith(exited(0, { metrics })),
      executors: [executorWith(1, running)],
    });
    expect(decision.status).toMatchObject({ phase: 'Complete', metrics: { localReadPercent: 99 } });
    expect(decision.status.conditions).toContainEqual(expect.objectContaining({ type: 'Complete', status: 'True' }));
    expect(summary(decision)).toEqual(['deletePod totals-1-exec-1', 'dropFinalizer totals-1-driver']);
  });

  it.each([
    [
      exited(1, { metrics: NO_METRICS, error: { condition: 'DIVIDE_BY_ZERO', message: 'By zero.' } }),
      { reason: 'ProgramFailed', errorCondition: 'DIVIDE_BY_ZERO' },
    ],
    [
      exited(137, undefined, 'OOMKilled'),
      { reason: 'DriverOutOfMemory', message: expect.stringContaining('spec.driver.memory') },
    ],
    [exited(137), { reason: 'DriverOutOfMemory' }],
    [
      exited(128, 'no such file', 'StartError'),
      { reason: 'DriverFailed', message: expect.stringContaining('no such file') },
    ],
    [
      { ...exited(137), reason: 'Evicted', message: 'low on disk' },
      { reason: 'DriverLost', message: expect.stringContaining('low on disk') },
    ],
    [{ phase: 'Failed' }, { reason: 'DriverLost' }],
  ])('says how: %j', (status, expected) => {
    expect(controllerOf()({ driver: driverWith(status) }).status).toMatchObject({ phase: 'Failed', ...expected });
  });

  it.each([
    ['2025-01-01T00:00:05Z', 'ProgramFailed'],
    ['2025-01-01T00:00:11Z', 'DriverLost'],
  ])('takes a failure at %s, of a pod deleted at 10 s, as %s', (finishedAt, reason) => {
    const message = JSON.stringify({ metrics: NO_METRICS, error: { condition: 'ANY', message: 'It failed.' } });
    const status = containerIn('driver', { terminated: { exitCode: 1, message, finishedAt } }, 'Failed');
    const deleted = { deletionTimestamp: '2025-01-01T00:00:20Z', deletionGracePeriodSeconds: 10 };
    expect(controllerOf()({ driver: driverWith(status, deleted) }).status.reason).toBe(reason);
  });

  it('stops a sidecar that outlives it', () => {
    const { containerStatuses } = exited(0, { metrics: NO_METRICS });
    const status = {
      phase: 'Running',
      containerStatuses: [...containerStatuses, { name: 'proxy', state: { running: {} } }],
    };
    const decision = controllerOf()({ driver: driverWith(status) });
    expect(decision.status.phase).toBe('Complete');
    expect(summary(decision)).toContain('stopDriver totals-1-driver');
  });

  it('fails the Job if the pod vanishes, and does not start another', () => {
    const step = controllerOf();
    step({ driver });
    expect(step({})).toMatchObject({ status: { reason: 'DriverLost' }, actions: [] });
  });

  it('keeps the outcome when the pod is deleted afterwards', () => {
    const step = controllerOf();
    const { status } = step({ driver: driverWith(exited(0, { metrics: NO_METRICS })) });
    expect(step({}, 100)).toEqual({ status, actions: [], memory: {} });
  });
});

describe('while the driver runs', () => {
  const backlog = [{ replicas: ['h2'], tasks: 5 }];

  it("asks for an executor of the driver's image on the replica's node, and tells the driver", () => {
    const step = controllerOf(jobWith({ ring: 'metrics' }));
    step({ driver, link: reporting({ backlog }) });
    const decision = step({ driver, link: reporting({ backlog }) }, 1);

    expect(decision.link?.placement).toEqual({
      replicaNodes: { h1: 'n1', h2: 'n2', h3: 'n3' },
      incomingNodes: ['n2'],
      maxExecutors: 3,
      mayAppend: false,
      share: {},
    });
    expect(only(decision, 'addExecutor').pod.spec).toMatchObject({
      containers: [{ image: 'ringside:0' }],
      affinity: {
        nodeAffinity: {
          requiredDuringSchedulingIgnoredDuringExecution: {
            nodeSelectorTerms: [{ matchFields: [{ values: ['n2'] }] }],
          },
        },
      },
    });
  });

  it('changes nothing while nothing changes, across a restart too', () => {
    const step = controllerOf(jobWith({ executors: { min: 1, initial: 3 } }));
    const given = {
      driver,
      executors: [executorWith(1, running, 'n1')],
      link: reporting({ executors: [idle('1')], metrics: { ...NO_METRICS, tasksSucceeded: 4 } }),
    };
    const { status } = step(given);
    step.restart();

    for (const later of [step({ ...given, link: undefined }, 500), step(given, 501)]) {
      expect(sameStatus(later.status, status)).toBe(true);
      expect(later.actions).toEqual([]);
    }
  });

  it('takes new metrics at most every two seconds', () => {
    const step = controllerOf();
    const after = (tasksSucceeded: number, seconds: number) =>
      step({ driver, link: reporting({ metrics: { ...NO_METRICS, tasksSucceeded } }) }, seconds);
    after(1, 0);
    expect(after(2, 1)).toMatchObject({ status: { metrics: { tasksSucceeded: 1 } }, wakeAt: START + 2000 });
    expect(after(2, 2).status.metrics?.tasksSucceeded).toBe(2);
  });

  it('replaces a deleted executor under a new ID, and does not hold it against the Job', () => {
    const step = controllerOf(jobWith({ executors: { min: 1 } }));
    step({ driver, executors: [executorWith(7, running)], link: reporting({ executors: [idle('7')] }) });
    step.restart();
    const decision = step({ driver, link: reporting() });
    expect(summary(decision)).toEqual(['addExecutor totals-1-exec-8']);
    expect(decision.status.executors?.failed).toBe(0);
  });

  it('counts each failed executor once, however many fail together and however late they are deleted', () => {
    const step = controllerOf(jobWith({ executors: { maxFailures: 100 } }));
    let executors = [1, 2, 3, 4, 5, 6, 7, 8].map((id) => executorWith(id, crashed));
    let decision = step({ driver, executors, link: reporting() });
    while (executors.length > 0) {
      step.restart();
      decision = step({ driver, executors, link: reporting() });
      executors = executors.filter((pod) => pod !== decision.actions[0]?.pod);
    }
    expect(decision.status.executors).toMatchObject({ failed: 8, recentFailures: { length: 5 } });
  });

  it('fails the Job when the budget is spent, and stops the driver', () => {
    const step = controllerOf(jobWith({ executors: { maxFailures: 1 } }));
    expect(step({ driver, executors: [executorWith(1, crashed)], link: reporting() }).status.phase).toBe('Running');

    const decision = step({ driver, executors: [executorWith(2, crashed)], link: reporting() });
    expect(decision.status).toMatchObject({
      reason: 'TooManyExecutorFailures',
      message: expect.stringContaining('disk is read-only'),
    });
    expect(summary(decision)).toContain('stopDriver totals-1-driver');
  });

  it('stops tasks waiting for an executor that cannot start, and later gives it up', () => {
    const step = controllerOf(jobWith({ executors: { min: 1 } }));
    const stuck = executorWith(1, containerIn('executor', { waiting: { reason: 'ErrImagePull' } }, 'Pending'), 'n1');
    const given = { driver, executors: [stuck], link: reporting() };
    expect(step(given, 5)).toMatchObject({
      status: { reason: 'ExecutorsPending' },
      link: { placement: { incomingNodes: [] } },
      actions: [],
    });
    expect(step(given, 30).status.executors?.failed).toBe(1);
  });

  it('gives up an executor that the driver has lost although its pod runs on', () => {
    const step = controllerOf(jobWith({ executors: { min: 1 } }));
    const executors = [executorWith(1, running, 'n1')];
    step({ driver, executors, link: reporting({ executors: [idle('1')] }) });
    expect(step({ driver, executors, link: reporting() }, 1000).actions).toEqual([]);
    expect(summary(step({ driver, executors, link: reporting() }, 1015))).toEqual([
      'deletePod totals-1-exec-1',
      'addExecutor totals-1-exec-2',
    ]);
  });

  describe('and an executor cannot be scheduled', () => {
    const annotations = { 'ringside.dev/site': JSON.stringify({ reach: 'node', wanted: 'n2', alternatives: [] }) };
    const given = {
      driver,
      executors: [executorWith(1, unschedulable, undefined, { annotations })],
      link: reporting({ backlog }),
    };

    it('gives the scheduler a moment, then falls back and says why', () => {
      const step = controllerOf(jobWith({ ring: 'metrics', executors: { max: 1 } }));
      expect(step(given, 1).actions).toEqual([]);
      expect(only(step(given, 5), 'releaseExecutor')).toMatchObject({
        replacement: { metadata: { name: 'totals-1-exec-2' } },
        notice: {
          reason: 'PlacementFallback',
          message: expect.stringMatching(/from n2 to the rack of n2.*Insufficient cpu\.$/),
        },
      });
    });

    it('waits, and says for which node, when placement is required', () => {
      expect(
        controllerOf(jobWith({ ring: 'metrics', executors: { max: 1, placement: 'required' } }))(given, 5),
      ).toMatchObject({
        status: { reason: 'ExecutorsPending', message: expect.stringContaining('must run on n2') },
        actions: [],
      });
    });
  });

  it('touches no executor while it cannot reach the driver, and says so in time', () => {
    const link = { state: 'connecting', since: START, problem: 'Timed out.' } as const;
    const given = { driver, link, executors: [executorWith(1, crashed)] };
    expect(controllerOf()(given, 5)).toMatchObject({ status: { reason: 'DriverRunning' }, actions: [] });
    expect(controllerOf()(given, 30)).toMatchObject({ status: { reason: 'DriverUnreachable' }, actions: [] });
  });
});
