import { exec } from './exec.ts';
import { checkout } from './paths.ts';

/** The registry that npm uses on this machine, for a build that cannot see this machine's npm settings. */
export async function npmRegistry(): Promise<string> {
  return (await exec(['npm', 'config', 'get', 'registry'], { cwd: checkout })).trim();
}
