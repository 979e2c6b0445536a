import { expect, it } from '@jest/globals';

import { jobWith, reporting, ringWith, START } from './job.fixture.ts';
import { controllerOf, driver, only } from './steps.fixture.ts';

function podsOf(spec: object) {
  const step = controllerOf(jobWith(spec));
  return {
    driver: only(step({}), 'startDriver').pod,
    executor: only(step({ driver, link: reporting() }), 'addExecutor').pod,
  };
}

const inTemplate = (spec: object) => ({ executors: { podTemplate: { spec } } });

it("gives both roles the shared fields, with a role's own on top", () => {
  const pods = podsOf({
    env: [{ name: 'A', value: 'shared' }],
    tolerations: [{ key: 'database' }],
    nodeSelector: { disk: 'ssd' },
    driver: { serviceAccountName: 'reporter', priorityClassName: 'high' },
    executors: {
      min: 1,
      env: [{ name: 'A', valueFrom: { fieldRef: { fieldPath: 'spec.nodeName' } } }],
      tolerations: [{ key: 'spot' }],
    },
  });
  const variable = ({ spec }) => spec.containers[0].env.filter(({ name }) => name === 'A');

  expect(pods.driver.spec).toMatchObject({
    serviceAccountName: 'reporter',
    automountServiceAccountToken: true,
    priorityClassName: 'high',
  });
  expect(variable(pods.driver)).toEqual([{ name: 'A', value: 'shared' }]);
  expect(pods.executor.spec).toMatchObject({
    automountServiceAccountToken: false,
    nodeSelector: { disk: 'ssd' },
    tolerations: [{ key: 'database' }, { key: 'spot' }],
  });
  expect(variable(pods.executor)).toEqual([{ name: 'A', valueFrom: { fieldRef: { fieldPath: 'spec.nodeName' } } }]);
});

it("merges a template's containers by name, and requires both its nodes and the replica's", () => {
  const zone = (name: string) => ({ matchExpressions: [{ key: 'zone', operator: 'In', values: [name] }] });
  const { executor } = podsOf({
    ring: 'metrics',
    executors: {
      min: 1,
      podTemplate: {
        metadata: { labels: { team: 'iot' } },
        spec: {
          containers: [
            { name: 'proxy', image: 'proxy:1' },
            { name: 'executor', resources: { limits: { cpu: '2' } } },
          ],
          affinity: {
            nodeAffinity: {
              requiredDuringSchedulingIgnoredDuringExecution: { nodeSelectorTerms: [zone('a'), zone('b')] },
            },
          },
        },
      },
    },
  });

  expect(executor.metadata?.labels).toMatchObject({ team: 'iot', 'ringside.dev/role': 'executor' });
  expect(executor.spec?.containers).toMatchObject([
    { name: 'executor', image: 'ringside:0', resources: { limits: { cpu: '2', memory: '1024Mi' } } },
    { name: 'proxy' },
  ]);
  const replica = { matchFields: [{ key: 'metadata.name', operator: 'In', values: ['n1'] }] };
  expect(
    executor.spec?.affinity?.nodeAffinity?.requiredDuringSchedulingIgnoredDuringExecution?.nodeSelectorTerms,
  ).toEqual([
    { ...replica, ...zone('a') },
    { ...replica, ...zone('b') },
  ]);
});

it.each([
  [
    inTemplate({ volumes: [{ name: 'root', hostPath: { path: '/' } }] }),
    'HostPathNotAllowed',
    'podTemplate.spec.volumes[0]',
  ],
  [inTemplate({ volumes: [{ name: 'up', hostPath: { path: '/mnt/ssd/..' } }] }), 'HostPathNotAllowed', '/mnt/ssd/..'],
  [
    inTemplate({ hostPID: true }),
    'InvalidSpec',
    'spec.executors.podTemplate.spec.hostPID: would give a Job access to its node',
  ],
  [inTemplate({ initContainers: [{ name: 'a', securityContext: { privileged: true } }] }), 'InvalidSpec', 'privileged'],
  [
    inTemplate({ containers: [{ name: 'a', securityContext: { capabilities: { add: ['SYS_ADMIN'] } } }] }),
    'InvalidSpec',
    'add[0]',
  ],
  [
    inTemplate({ containers: [{ name: 'executor', image: 'other' }] }),
    'InvalidSpec',
    'containers[0].image: is decided by the operator; use spec.image',
  ],
  [
    inTemplate({ containers: [{ name: 'executor', resources: { limits: { memory: '1Gi' } } }] }),
    'InvalidSpec',
    'limits.memory',
  ],
  [inTemplate({ restartPolicy: 'Always' }), 'InvalidSpec', 'use spec.retry'],
  [inTemplate({ volumes: 'all' }), 'InvalidSpec', 'podTemplate.spec.volumes'],
  [
    { driver: { podTemplate: { metadata: { labels: { 'ringside.dev/job-uid': 'other' } } } } },
    'InvalidSpec',
    'metadata.labels',
  ],
  [
    { env: [{ name: 'RINGSIDE_SECRET', value: 'known' }] },
    'InvalidSpec',
    'spec.env[0].name: may not start with RINGSIDE_',
  ],
])('refuses %j', (spec, reason, message) => {
  expect(controllerOf(jobWith(spec))({})).toMatchObject({
    status: { reason, message: expect.stringContaining(message) },
    actions: [],
  });
});

it.each([
  [
    { volumes: [{ mountPath: '/data', persistentVolumeClaim: { claimName: 'data-0' }, readOnly: true }] },
    'SharesCassandraVolume',
  ],
  [inTemplate({ volumes: [{ name: 'a', persistentVolumeClaim: { claimName: 'data-0' } }] }), 'SharesCassandraVolume'],
  [{ shuffle: { hostPath: '/mnt/ssd' } }, 'SharesCassandraVolume'],
  [{ volumes: [{ mountPath: '/data', persistentVolumeClaim: { claimName: 'lake' } }] }, 'DriverStarting'],
])("keeps %j off Cassandra's volumes", (spec, reason) => {
  const member = { ...ringWith().status!.members![0], claims: ['data-0'], hostPaths: ['/mnt/ssd/cassandra/'] };
  expect(controllerOf(jobWith(spec))({ rings: [ringWith({ members: [member] })] }).status.reason).toBe(reason);
});

it('fails for good when the API server finds a pod wrong in itself', () => {
  const refusal = {
    message: 'Pod in version "v1" cannot be handled as a Pod: strict decoding error: unknown field "spec.volumez"',
    at: START,
  };
  expect(controllerOf()({ refusal }).status).toMatchObject({
    reason: 'InvalidSpec',
    message: expect.stringContaining('volumez'),
  });
});
