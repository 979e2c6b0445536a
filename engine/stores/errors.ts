import { errorTable, RingsideError } from '../errors/error.ts';

export const storeError = errorTable({
  INVALID_EMPTY_LOCATION: () => 'A path cannot be empty.',
  INVALID_LOCATION: (p: { url: string; problem: string }) => `${p.url} is not a valid path: ${p.problem}.`,
  PATH_NOT_SHARED: (p: { url: string }) =>
    `Cannot write to ${p.url}: each pod of a Job has its own files, which vanish with it. Use S3, HDFS, or a volume in spec.volumes that the pods share.`,
  FAILED_FILE_ACCESS: (p: { action: string; url: string; reason: string }) =>
    `Cannot ${p.action} ${p.url}: ${p.reason}`,
  'FAILED_READ_FILE.FILE_NOT_EXIST': (p: { url: string }) =>
    `${p.url} does not exist. If it was replaced, load the files again, or use REFRESH TABLE.`,
  'FAILED_READ_FILE.FILE_CHANGED': (p: { url: string }) =>
    `${p.url} has changed since it was listed. Load the files again, or use REFRESH TABLE.`,
});

export function isMissingFile(error: unknown): boolean {
  return error instanceof RingsideError && error.condition === 'FAILED_READ_FILE.FILE_NOT_EXIST';
}
