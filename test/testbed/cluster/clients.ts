import { mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { exec } from '../host/exec.ts';
import { checkout, outputDirectory } from '../host/paths.ts';
import { binDirectory, kubeconfigFile, slot } from './slot.ts';

export const environmentFile = join(outputDirectory, 'env');

const variables = { KUBECONFIG: kubeconfigFile, KUBECACHEDIR: join(slot.directory, 'kubectl-cache') };

/** What a process needs on top of its own environment for `kubectl` and `helm` to mean the testbed's. */
export function clusterEnvironment(): Record<string, string> {
  return { ...variables, PATH: `${binDirectory}${delimiter}${process.env.PATH ?? ''}` };
}

export function writeEnvironmentFile(): void {
  const quote = (text: string) => `'${text.replaceAll("'", `'\\''`)}'`;
  const lines = Object.entries(variables).map(([name, value]) => `export ${name}=${quote(value)}\n`);

  mkdirSync(outputDirectory, { recursive: true });
  writeFileSync(environmentFile, `${lines.join('')}export PATH=${quote(binDirectory)}:"$PATH"\n`);
}

/** Runs in the checkout's root, so that paths such as examples/ and charts/ringside need no prefix. */
export function kubectl(args: string[], input?: string): Promise<string> {
  return exec([join(binDirectory, 'kubectl'), ...args], { cwd: checkout, env: variables, input });
}

export function helm(args: string[]): Promise<string> {
  return exec([join(binDirectory, 'helm'), ...args], { cwd: checkout, env: variables });
}

/** `kubectl get`, parsed. */
export async function get<T>(args: string[]): Promise<T> {
  return JSON.parse(await kubectl(['get', ...args, '--output=json'])) as T;
}

export function apply(...objects: object[]): Promise<string> {
  return kubectl(['apply', '--filename=-'], JSON.stringify({ apiVersion: 'v1', kind: 'List', items: objects }));
}
