import { byteSize } from '../../values/byte-size.ts';
import { many, MIB } from '../figures.ts';
import type { Rule } from '../finding.ts';
import { eachStage, tablesOf, titleOf } from '../stages.ts';

const SMALL = { leastFiles: 100, mostBytes: MIB };
const GOOD_FILE_BYTES = 128 * MIB;

const areSmall = (files: number, bytes: number) => files >= SMALL.leastFiles && bytes / files < SMALL.mostBytes;

export const smallFiles: Rule = {
  name: 'small-files',
  find: eachStage((stage) => {
    const { filesRead, fileBytesRead, filesWritten, fileBytesWritten, partitionsRead } = stage.counts;
    const wanted = (bytes: number) => Math.ceil(bytes / GOOD_FILE_BYTES);

    if (areSmall(filesWritten, fileBytesWritten)) {
      const change =
        filesWritten <= stage.tasks
          ? `Call coalesce(${wanted(fileBytesWritten)}) before the write`
          : 'Partition the table by a column with fewer values, and raise or take out any maxRecordsPerFile';
      return {
        problem: `${titleOf(stage)} wrote ${many(filesWritten, 'file')} of ${byteSize(fileBytesWritten / filesWritten)} each.`,
        advice: `${change}, for about ${many(wanted(fileBytesWritten), 'file')}.`,
      };
    }

    // A job that compacts them has to read them.
    const compacts = filesWritten > 0 && filesWritten * 10 <= filesRead;
    if (!areSmall(filesRead, fileBytesRead) || compacts) return undefined;
    const how =
      2 * partitionsRead > filesRead
        ? 'partitioned by a column with fewer values'
        : `after coalesce(${wanted(fileBytesRead)})`;
    return {
      problem: `${titleOf(stage)} read ${many(filesRead, 'file')} of ${byteSize(fileBytesRead / filesRead)} each.`,
      advice: `Write ${tablesOf(stage).join(' and ') || 'them'} again ${how}, and read that copy.`,
    };
  }),
};
