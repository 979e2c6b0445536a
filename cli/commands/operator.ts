import { Command, InvalidArgumentError, Option } from 'commander';

import { wholeNumber } from '../flags.ts';

interface Flags {
  readonly image: string;
  readonly imagePullPolicy?: string;
  readonly sparkImage?: string;
  readonly allowHostPath?: string[];
  readonly namespace?: string[];
  readonly priorityClass?: string;
  readonly lease?: { namespace: string; name: string };
  readonly identity?: string;
  readonly clusterDomain: string;
  readonly healthPort?: number;
  readonly logLevel: string;
}

function hostPaths(text: string, earlier: string[] = []): string[] {
  if (!text.startsWith('/')) throw new InvalidArgumentError('It is not an absolute path.');
  return [...earlier, text];
}

function namespaces(text: string, earlier: string[] = []): string[] {
  if (!/^[a-z0-9]([-a-z0-9]*[a-z0-9])?$/.test(text))
    throw new InvalidArgumentError('It is not the name of a namespace.');
  return [...new Set([...earlier, text])];
}

function lease(text: string): Flags['lease'] {
  const [, namespace, name] = /^([-a-z0-9]+)\/([-.a-z0-9]+)$/.exec(text) ?? [];
  if (!namespace || !name) throw new InvalidArgumentError('It is not of the form NAMESPACE/NAME.');
  return { namespace, name };
}

export function operatorCommand(): Command {
  return new Command('operator')
    .description('run the Kubernetes operator, as the Helm chart does')
    .requiredOption('--image <image>', 'the image of a Job that names none')
    .addOption(
      new Option('--image-pull-policy <policy>', 'the pull policy of the default images').choices([
        'Always',
        'IfNotPresent',
        'Never',
      ]),
    )
    .option('--spark-image <image>', 'allow Jobs with runtime: spark, and give this image to those that name none')
    .option('--allow-host-path <path>', 'a folder that Jobs may use as shuffle.hostPath; can be repeated', hostPaths)
    .option('--namespace <name>', 'serve this namespace and not the whole cluster; can be repeated', namespaces)
    .option('--priority-class <name>', 'the PriorityClass of the pods of a Job that names none')
    .option('--lease <namespace/name>', 'work only while holding this Lease, so that several copies can run', lease)
    .option('--identity <name>', "this copy's name in the Lease, which no running copy may share")
    .option('--cluster-domain <domain>', "the cluster's DNS domain", 'cluster.local')
    .option('--health-port <port>', 'serve /healthz, /readyz and /metrics on this port', wholeNumber(1, 65_535))
    .addOption(
      new Option('--log-level <level>', 'the least level to log')
        .choices(['debug', 'info', 'warn', 'error'])
        .default('info'),
    )
    .addHelpText(
      'after',
      '\nExamples:\n  ringside operator --image registry.example.com/ringside:0.1.0 --namespace iot',
    )
    .action(async ({ allowHostPath = [], namespace, ...flags }: Flags) => {
      const stop = new AbortController();
      for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stop.abort());

      // The Kubernetes client takes a second to load, which no other command should pay.
      const { runOperator } = await import('../../operator/main.ts');
      await runOperator({ ...flags, allowedHostPaths: allowHostPath, namespaces: namespace, signal: stop.signal });
    });
}
