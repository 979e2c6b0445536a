import { delimiter } from 'node:path';

import { afterEach, expect, jest, test } from '@jest/globals';
import { stringify } from 'yaml';

import { scratchFolder } from '../../test/integration/scratch.ts';
import type { ClusterFlags } from '../flags.ts';
import { chosenCluster } from './kubeconfig.ts';

const { file, path } = scratchFolder();

function kubeconfig(name: string, port: number, namespace?: string): string {
  const cluster = { server: `https://127.0.0.1:${port}` };
  const config = {
    clusters: [name, 'shared'].map((each) => ({ name: each, cluster })),
    users: [{ name: 'me', user: { token: name } }],
    contexts: [name, 'shared'].map((each) => ({ name: each, context: { cluster: each, user: 'me', namespace } })),
    'current-context': name,
  };
  return file(name, stringify(config));
}

const [work, home] = [kubeconfig('work', 1, 'iot'), kubeconfig('home', 2)];

function chosen(flags: ClusterFlags): [string | undefined, string] {
  jest.replaceProperty(process, 'env', { KUBECONFIG: [path('absent'), file('empty', ''), work, home].join(delimiter) });
  const { config, namespace } = chosenCluster(flags);
  return [config.getCurrentCluster()?.server.split(':').at(-1), namespace];
}

afterEach(() => jest.restoreAllMocks());

test.each<[ClusterFlags, string, string]>([
  [{}, '1', 'iot'],
  [{ namespace: 'other' }, '1', 'other'],
  [{ context: 'home' }, '2', 'default'],
  [{ context: 'shared' }, '1', 'iot'],
  [{ kubeconfig: home }, '2', 'default'],
])('as for kubectl, the first file that says something wins, and a flag over all: %j', (flags, port, namespace) => {
  expect(chosen(flags)).toEqual([port, namespace]);
});

test.each<[ClusterFlags, RegExp]>([
  [{ context: 'wrok' }, /no context "wrok"\. Did you mean "work"\?/],
  [{ kubeconfig: path('absent') }, /Cannot read the kubeconfig .*absent/],
  [{ kubeconfig: file('broken', 'users: [{token: hunter2') }, /^(?![^]*hunter2).*Cannot read the kubeconfig/],
  [{ kubeconfig: path('empty') }, /no current context/],
])('refuses %j', (flags, message) => {
  expect(() => chosen(flags)).toThrow(message);
});
