import { PRODUCT_IMAGE, SPARK_IMAGE, type Backend } from './cluster/backend.ts';
import { writeEnvironmentFile } from './cluster/clients.ts';
import { createCluster, destroyCluster, requireRunningBackend, runningBackend } from './cluster/lifecycle.ts';
import { slot } from './cluster/slot.ts';
import { say, step } from './host/progress.ts';
import { DEMO_READINGS, hasReadings, loadReadings } from './readings.ts';
import { Testbed } from './testbed.ts';

export interface UpOptions {
  image: boolean;
  /** With no ring and no image of Spark. */
  bare?: boolean;
}

/** Makes whichever parts are missing, and always refreshes the image, so that nothing runs against stale code. */
export function up({ image, bare }: UpOptions, onCreate: () => void): Promise<Testbed> {
  return slot.change(async () => {
    const backend = (await runningBackend()) ?? (await createCluster(onCreate));
    const testbed = new Testbed(backend);
    writeEnvironmentFile();

    if (image) await loadImage(backend);

    // Each leaves a core idle for much of its time. Neither is left running when the other fails.
    const results = await Promise.allSettled(bare ? [] : [image && loadSparkImage(backend), startDemoRing(testbed)]);
    for (const result of results) if (result.status === 'rejected') throw result.reason;

    say('ready; `source .testbed/env` gives kubectl and helm');
    return testbed;
  });
}

async function startDemoRing(testbed: Testbed): Promise<void> {
  const { namespace } = testbed.ring;
  const ring = await step('Bringing up the three-node Cassandra ring', () => testbed.startRing({ namespace }));

  const { client, close } = await ring.connect();
  try {
    if (!(await hasReadings(client, DEMO_READINGS))) {
      const title = `Loading ${DEMO_READINGS.rows.toLocaleString('en')} readings into ${DEMO_READINGS.keyspace}`;
      await step(title, () => loadReadings(client, ring, DEMO_READINGS));
    }
  } finally {
    await close();
  }
}

export function down(): Promise<void> {
  return slot.change(() => step('Taking the cluster down', destroyCluster));
}

export function refreshImage(): Promise<void> {
  return slot.change(async () => {
    const backend = await requireRunningBackend();
    await loadImage(backend);
    await loadSparkImage(backend);
  });
}

function loadImage(backend: Backend): Promise<void> {
  return step(`Building ${PRODUCT_IMAGE} and loading it into the nodes`, () => backend.loadProductImage());
}

function loadSparkImage(backend: Backend): Promise<void> {
  return step(`Building ${SPARK_IMAGE} and loading it into the nodes`, () => backend.loadSparkImage());
}
