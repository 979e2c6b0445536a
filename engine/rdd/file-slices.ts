import type { Settings } from '../config/settings.ts';
import { pack, totalOf } from '../sources/files/packing.ts';
import { listFiles } from '../sources/folders/listing.ts';
import { mapConcurrently } from '../stores/concurrency.ts';
import { isCompressed } from './file-bytes.ts';
import type { FileSlice } from './text.ts';

/** As in Hadoop, the last slice of a file may be this much larger than the others, so that it is not tiny. */
const SLACK = 1.1;
/** A slice that starts at byte 1 would read from byte 0, where a signature of compression is looked for. */
const LEAST_BYTES = 2;

/** The parts of files that each partition reads. `paths` are between commas, but for those within braces. */
export async function slicesOf(
  paths: string,
  least: number,
  splits: boolean,
  settings: Settings,
): Promise<FileSlice[][]> {
  const listed = await listFiles(paths.split(/,(?![^{]*\})/), settings, { keepsEmpty: !splits });
  const files = listed.map(({ file: { url, bytes, version } }) => ({ url, bytes, version, start: 0, end: Infinity }));
  const target = Math.max(
    LEAST_BYTES,
    Math.min(settings.get('spark.sql.files.maxPartitionBytes'), Math.floor(totalOf(files) / least)),
  );
  if (!splits) return pack(files, target);

  const sliced = await mapConcurrently(files, async (file) => {
    const count = Math.ceil(file.bytes / target - (SLACK - 1));
    if (count <= 1 || (await isCompressed(file, settings))) return [[file]];
    return Array.from({ length: count }, (_unused, index) => [
      { ...file, start: index * target, end: index === count - 1 ? Infinity : (index + 1) * target },
    ]);
  });
  return sliced.flat();
}
