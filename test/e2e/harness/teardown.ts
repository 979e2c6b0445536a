import { attach } from '../../testbed/index.ts';
import { PLAIN_NAMESPACE, SMALL_RING_NAMESPACE } from './places.ts';

export default async function teardown(): Promise<void> {
  const testbed = await attach();
  await testbed.kubectl(['delete', 'namespace', PLAIN_NAMESPACE, SMALL_RING_NAMESPACE, '--ignore-not-found']);
}
