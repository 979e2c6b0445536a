import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { kubeconfigFile, slot } from '../cluster/slot.ts';
import { exec } from '../host/exec.ts';
import { API_SERVICE_ADDRESS, CONTROL_PLANE } from './network.ts';

export const API_PORT = 6443;

/**
 * One self-signed key serves the API, signs service account tokens and identifies the API server to the kubelets, and
 * every component holds the administrator's token. Pods get ordinary tokens under ordinary RBAC.
 */
export const credentials = {
  key: join(slot.directory, 'cluster.key'),
  certificate: join(slot.directory, 'cluster.crt'),
  tokens: join(slot.directory, 'tokens.csv'),
  /** For the components, which reach the API server without the relay. */
  kubeconfig: join(slot.directory, 'components.kubeconfig'),
};

export async function createCredentials(relayPort: number): Promise<void> {
  const names = [
    ...['127.0.0.1', CONTROL_PLANE.address, API_SERVICE_ADDRESS].map((address) => `IP:${address}`),
    ...['', '.default', '.default.svc', '.default.svc.cluster.local'].map((suffix) => `DNS:kubernetes${suffix}`),
  ];
  await exec([
    'openssl',
    ...['req', '-x509', '-noenc', '-days', '365', '-subj', '/CN=ringside-testbed'],
    ...['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:prime256v1', '-addext', `subjectAltName=${names.join(',')}`],
    ...['-keyout', credentials.key, '-out', credentials.certificate],
  ]);

  const token = randomBytes(24).toString('hex');
  writeFileSync(credentials.tokens, `${token},admin,admin,system:masters\n`);
  writeKubeconfig(credentials.kubeconfig, `https://${CONTROL_PLANE.address}:${API_PORT}`, token);
  writeKubeconfig(kubeconfigFile, `https://127.0.0.1:${relayPort}`, token);
}

function writeKubeconfig(file: string, server: string, token: string): void {
  const name = 'ringside-testbed';
  const config = {
    apiVersion: 'v1',
    kind: 'Config',
    clusters: [{ name, cluster: { server, 'certificate-authority': credentials.certificate } }],
    users: [{ name, user: { token } }],
    contexts: [{ name, context: { cluster: name, user: name } }],
    'current-context': name,
  };
  writeFileSync(file, stringify(config), { mode: 0o600 });
}
