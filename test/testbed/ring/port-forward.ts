import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { clusterEnvironment } from '../cluster/clients.ts';
import { binDirectory } from '../cluster/slot.ts';

export interface PortForward {
  /** On 127.0.0.1. */
  port: number;
  close(): void;
}

export function forwardPort(namespace: string, pod: string, podPort: number): Promise<PortForward> {
  const args = ['port-forward', `--namespace=${namespace}`, '--address=127.0.0.1', pod, `:${podPort}`];
  const child = spawn(join(binDirectory, 'kubectl'), args, { env: { ...process.env, ...clusterEnvironment() } });

  const close = () => {
    process.off('exit', close);
    child.kill();
  };
  process.on('exit', close);

  return new Promise((resolve, reject) => {
    let errors = '';
    child.stderr.setEncoding('utf8').on('data', (text: string) => (errors += text));
    child.stdout.setEncoding('utf8').on('data', (text: string) => {
      const port = /Forwarding from 127\.0\.0\.1:(\d+)/.exec(text)?.[1];
      if (port) resolve({ port: Number(port), close });
    });

    child.on('error', reject);
    child.on('close', () => {
      close();
      reject(new Error(`Could not forward port ${podPort} of ${namespace}/${pod}: ${errors}`));
    });
  });
}
