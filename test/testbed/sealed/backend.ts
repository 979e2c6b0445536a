import type { Backend } from '../cluster/backend.ts';
import { slot } from '../cluster/slot.ts';
import { removeCgroups } from './cgroups.ts';
import { startApiServer, startControlPlane } from './control-plane.ts';
import { createCredentials, credentials } from './credentials.ts';
import { CASSANDRA_IMAGE, nodeImageArchives } from './images.ts';
import { CONTROL_PLANE, createNetwork, inNamespace, NODES, removeNetwork } from './network.ts';
import { importImage, onNode, startNode } from './nodes.ts';
import { loadProductImage } from './product-image.ts';
import { sealedPrograms } from './programs.ts';
import { startRelay } from './relay.ts';
import { loadSparkImage } from './spark-image.ts';

/** Kubernetes built from source, with each node in namespaces of its own and no link to any other network. */
export const sealedBackend: Backend = {
  name: 'sealed',
  nodes: NODES.map(({ name }) => name),
  cassandraImage: CASSANDRA_IMAGE,

  async prepare() {
    const { kubectl, helm } = await sealedPrograms();
    await nodeImageArchives();
    return { kubectl, helm };
  },

  async create() {
    const programs = await sealedPrograms();
    await createNetwork();
    await createCredentials(await startRelay());
    await startControlPlane(programs);
    await Promise.all(NODES.map((node) => startNode(node, programs)));
    for (const archive of await nodeImageArchives()) await importImage(archive);
  },

  isRunning: async () => slot.daemons.allRunning(),

  async destroy() {
    await removeCgroups();
    await removeNetwork();
  },

  async restartApiServer() {
    await slot.daemons.kill('apiserver');
    await startApiServer(await sealedPrograms());
  },

  besidePods: (command) =>
    inNamespace(CONTROL_PLANE.namespace, ['env', `KUBECONFIG=${credentials.kubeconfig}`, ...command]),

  loadProductImage,
  loadSparkImage,
  onNode,
};
