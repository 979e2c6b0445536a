import { join } from 'node:path';
import { goPrograms } from '../go/programs.ts';
import { installPackages, unpackPackage } from '../host/apt.ts';

const PACKAGES = [
  'buildah',
  'conntrack',
  'containernetworking-plugins',
  'iproute2',
  'mmdebstrap',
  'nftables',
  'openssl',
  'runc',
  'socat',
];

export type Programs = Awaited<ReturnType<typeof sealedPrograms>>;

/** Installs or builds every program of the sealed cluster, one at a time, as each build takes all the cores. */
export async function sealedPrograms() {
  await installPackages(PACKAGES);
  return {
    etcd: join(await unpackPackage('etcd-server'), 'usr/bin/etcd'),
    containerdDirectory: await containerdDirectory(),
    components: await goPrograms.kubernetesComponents(),
    kubectl: await goPrograms.kubectl(),
    coredns: await goPrograms.coredns(),
    helm: await goPrograms.helm(),
  };
}

/** Holds containerd, its shim and ctr. */
export async function containerdDirectory(): Promise<string> {
  return join(await unpackPackage('containerd'), 'usr/bin');
}
