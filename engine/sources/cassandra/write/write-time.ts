let last = 0;

/**
 * A write time, in microseconds, later than any that this process gave before. Each row has its own: rows of one batch
 * would otherwise tie, and Cassandra would mix two with the same key column by column. A retry keeps it, and so cannot
 * undo a later write.
 */
export function nextWriteTime(): Buffer {
  last = Math.max(last + 1, Date.now() * 1000);
  const bytes = Buffer.allocUnsafe(8);
  bytes.writeUInt32BE(Math.floor(last / 2 ** 32), 0);
  bytes.writeUInt32BE(last % 2 ** 32, 4);
  return bytes;
}
