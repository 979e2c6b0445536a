import { RingsideError } from '../errors/error.ts';

export function checkpointLost(partition: number): RingsideError {
  const message = `Partition ${partition} of a local checkpoint was lost with its executor. checkpoint() survives that.`;
  return new RingsideError('CHECKPOINT_RDD_BLOCK_ID_NOT_FOUND', message);
}
