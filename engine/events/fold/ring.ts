import type { EventOf } from '../events.ts';
import type { ApplicationState, ReplicaState } from '../state.ts';

const NO_TRAFFIC = { localBytes: 0, remoteBytes: 0, writtenBytes: 0, throttledMs: 0 };

function replicaOf({ replicas }: ApplicationState, hostId: string): ReplicaState {
  const replica = replicas.get(hostId) ?? {
    hostId,
    address: undefined,
    node: undefined,
    ...NO_TRAFFIC,
    remoteReaders: new Map<string, number>(),
  };
  replicas.set(hostId, replica);
  return replica;
}

export function placeRing(state: ApplicationState, { replicaNodes, budget }: EventOf<'ring-placed'>): void {
  for (const [hostId, node] of Object.entries(replicaNodes)) replicaOf(state, hostId).node = node;
  state.budget = budget ?? state.budget;
}

export function addTraffic(
  state: ApplicationState,
  traffic: NonNullable<EventOf<'task-ended'>['traffic']>,
  executor: string,
): void {
  const reader = state.executors.get(executor)?.node ?? '';
  for (const { hostId, address, localBytes, remoteBytes, writtenBytes, throttledMs } of traffic) {
    const replica = replicaOf(state, hostId);
    replica.address = address;
    replica.localBytes += localBytes;
    replica.remoteBytes += remoteBytes;
    replica.writtenBytes += writtenBytes;
    replica.throttledMs += throttledMs;
    if (remoteBytes > 0) replica.remoteReaders.set(reader, (replica.remoteReaders.get(reader) ?? 0) + remoteBytes);
  }
}
