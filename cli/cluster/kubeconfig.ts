/** Which cluster and namespace a command means, by kubectl's rules. */
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';

import { KubeConfig } from '@kubernetes/client-node';

import { messageOf } from '../../engine/errors/error.ts';
import { didYouMean } from '../../engine/errors/suggest.ts';
import { CommandError } from '../exit.ts';
import type { ClusterFlags } from '../flags.ts';

function unusable(message: string): CommandError {
  return new CommandError('cluster', 'INVALID_KUBECONFIG', message);
}

function loaded(path: string): KubeConfig {
  const config = new KubeConfig();
  try {
    if (readFileSync(path, 'utf8').trim() !== '') config.loadFromFile(path);
  } catch (error) {
    // A parser's further lines quote the file, which holds credentials.
    throw unusable(`Cannot read the kubeconfig ${path}: ${messageOf(error).split('\n')[0] ?? ''}`);
  }
  return config;
}

/** The library's own merging fails on a name that two files have, and lets the last file choose the context. */
function merged(configs: readonly KubeConfig[]): KubeConfig {
  const config = new KubeConfig();
  config.loadFromOptions({
    // A look-up by name finds the first.
    clusters: configs.flatMap(({ clusters }) => clusters),
    users: configs.flatMap(({ users }) => users),
    contexts: configs.flatMap(({ contexts }) => contexts),
    currentContext: configs.find(({ currentContext }) => currentContext)?.currentContext ?? '',
  });
  return config;
}

function found(kubeconfig: string | undefined): KubeConfig {
  if (kubeconfig !== undefined) return loaded(kubeconfig);

  const listed = (process.env.KUBECONFIG ?? '').split(delimiter).filter(Boolean);
  const paths = listed.length > 0 ? listed : [join(homedir(), '.kube/config')];
  const existing = paths.filter((path) => existsSync(path));
  if (existing.length > 0) return merged(existing.map(loaded));

  if (!process.env.KUBERNETES_SERVICE_HOST)
    throw unusable(`There is no kubeconfig at ${paths.join(' or ')}. Name one with --kubeconfig or KUBECONFIG.`);
  const config = new KubeConfig();
  config.loadFromCluster();
  return config;
}

export function chosenCluster(flags: ClusterFlags): { config: KubeConfig; namespace: string } {
  const config = found(flags.kubeconfig);
  const name = flags.context ?? config.currentContext;
  const names = config.contexts.map((each) => each.name);
  const choices = names.length > 0 ? `It has: ${names.join(', ')}.` : 'It has none.';
  if (!name) throw unusable(`The kubeconfig has no current context. Choose one with --context. ${choices}`);

  const context = config.getContextObject(name);
  if (!context) throw unusable(`The kubeconfig has no context "${name}".${didYouMean(name, names) || ` ${choices}`}`);
  config.setCurrentContext(name);
  if (!config.getCurrentCluster())
    throw unusable(`The context "${name}" names the cluster "${context.cluster}", which the kubeconfig lacks.`);

  return { config, namespace: [flags.namespace, context.namespace].find(Boolean) ?? 'default' };
}
