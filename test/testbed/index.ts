export { PRODUCT_IMAGE, SPARK_IMAGE } from './cluster/backend.ts';
export { LOCAL_SSD } from './cluster/volumes.ts';
export { CommandFailed } from './host/exec.ts';
export { Hopeless, waitFor } from './host/wait.ts';
export { type Dataset, DEMO_READINGS, expectedSiteTotals, loadReadings, type SiteTotal } from './readings.ts';
export type { RingConnection, RingPod } from './ring/connection.ts';
export { managedRing, smallNodes } from './ring/managed.ts';
export type { Ring } from './ring/ring.ts';
export { attach, type Testbed, type VolumeFile } from './testbed.ts';
