import { type Command, InvalidArgumentError, Option } from 'commander';

import type { Settings } from '../engine/config/settings.ts';
import { CONF_DIR_VARIABLE, defaultSettings } from './files.ts';

export interface EngineFlags {
  readonly master?: string;
  readonly propertiesFile?: string;
  readonly conf?: Readonly<Record<string, string>>;
}

export function addPair(pair: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, key, value = ''] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
  if (key === undefined) throw new InvalidArgumentError('Write it as KEY=VALUE.');
  return { ...earlier, [key]: value };
}

export function withEngineFlags(command: Command): Command {
  return command
    .option(
      '--master <master>',
      'local[N], or local-cluster[EXECUTORS,CORES,MB] for executor processes (default: local[*])',
    )
    .option('--conf <key=value>', 'a setting; can be repeated', addPair)
    .option(
      '--properties-file <file>',
      `settings that --conf wins over (default: $${CONF_DIR_VARIABLE}/spark-defaults.conf)`,
    );
}

export function settingsOf({ master, conf = {}, propertiesFile }: EngineFlags): Settings {
  return defaultSettings(propertiesFile).with(master === undefined ? conf : { ...conf, 'spark.master': master });
}

export interface ClusterFlags {
  readonly kubeconfig?: string;
  readonly context?: string;
  readonly namespace?: string;
}

export function withClusterFlags(command: Command): Command {
  return command
    .option('-n, --namespace <name>', "the namespace (default: the context's)")
    .option('--context <name>', 'the context of the kubeconfig (default: its current one)')
    .option('--kubeconfig <file>', 'the kubeconfig (default: $KUBECONFIG, or ~/.kube/config)');
}

/** A parser of a flag's value. */
export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
  return (text) => {
    if (!/^\d+$/.test(text) || Number(text) < least || Number(text) > most)
      throw new InvalidArgumentError(`It is not a whole number ${range}.`);
    return Number(text);
  };
}

export function formatOption(): Option {
  return new Option('--format <format>', 'how to print rows; json is one object a line')
    .choices(['table', 'csv', 'json'])
    .default('table');
}
