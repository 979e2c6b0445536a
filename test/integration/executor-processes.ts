import { execFileSync } from 'node:child_process';

/** The executors that this process started, of the session that has `localDir` as its `spark.local.dir`. */
export function executorPids(localDir: string): number[] {
  const children = execFileSync('ps', ['-o', 'pid=,args=', '--ppid', String(process.pid)], { encoding: 'utf8' });
  return children.split('\n').flatMap((line) => (line.includes(localDir) ? [parseInt(line)] : []));
}
