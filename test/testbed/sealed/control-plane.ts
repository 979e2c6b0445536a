import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { kubectl } from '../cluster/clients.ts';
import { slot } from '../cluster/slot.ts';
import type { Command } from '../host/exec.ts';
import { waitFor } from '../host/wait.ts';
import { API_PORT, credentials } from './credentials.ts';
import { CONTROL_PLANE, inNamespace, SERVICE_RANGE } from './network.ts';
import type { Programs } from './programs.ts';

const COREFILE = `.:53 {
  errors
  kubernetes cluster.local {
    kubeconfig ${credentials.kubeconfig}
    ttl 1
  }
}
`;

export async function startApiServer({ components }: Programs): Promise<void> {
  start('apiserver', [
    components,
    'apiserver',
    '--etcd-servers=http://127.0.0.1:2379',
    `--advertise-address=${CONTROL_PLANE.address}`,
    `--secure-port=${API_PORT}`,
    `--service-cluster-ip-range=${SERVICE_RANGE}`,
    `--tls-cert-file=${credentials.certificate}`,
    `--tls-private-key-file=${credentials.key}`,
    `--token-auth-file=${credentials.tokens}`,
    '--authorization-mode=RBAC',
    // Debian's etcd is too old for it, and with it on, a watch that names no version fails. Spark's is such a watch.
    '--feature-gates=WatchList=false',
    '--service-account-issuer=https://kubernetes.default.svc.cluster.local',
    `--service-account-key-file=${credentials.certificate}`,
    `--service-account-signing-key-file=${credentials.key}`,
    `--kubelet-client-certificate=${credentials.certificate}`,
    `--kubelet-client-key=${credentials.key}`,
    '--kubelet-preferred-address-types=InternalIP',
  ]);

  await waitFor('the API server', () => {
    slot.daemons.assertRunning();
    return kubectl(['get', '--raw=/readyz', '--request-timeout=5s']);
  });
}

export async function startControlPlane(programs: Programs): Promise<void> {
  const { etcd, components, coredns } = programs;
  start('etcd', [etcd, `--data-dir=${join(slot.directory, 'etcd')}`]);
  await startApiServer(programs);

  const singleInstance = [`--kubeconfig=${credentials.kubeconfig}`, '--leader-elect=false', '--secure-port=0'];
  start('scheduler', [components, 'scheduler', ...singleInstance]);
  start('controller-manager', [
    components,
    'controller-manager',
    ...singleInstance,
    `--root-ca-file=${credentials.certificate}`,
    `--service-account-private-key-file=${credentials.key}`,
    `--flex-volume-plugin-dir=${join(slot.directory, 'volume-plugins')}`,
  ]);

  const corefile = join(slot.directory, 'Corefile');
  writeFileSync(corefile, COREFILE);
  start('coredns', [coredns, '-conf', corefile]);
}

function start(name: string, command: Command): void {
  // With no environment, a proxy that the caller uses cannot come between the components.
  slot.daemons.start(name, inNamespace(CONTROL_PLANE.namespace, ['env', '--ignore-environment', ...command]));
}
