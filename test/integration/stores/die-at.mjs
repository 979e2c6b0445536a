/** Preloaded into a driver: kills it outright once a call of the file system that matches DIE_AT has taken effect. */
import files from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';
import process from 'node:process';

const pattern = new RegExp(process.env.DIE_AT);

for (const name of ['open', 'rename', 'link', 'unlink']) {
  const real = files[name];
  files[name] = async (...args) => {
    const result = await real(...args);
    if (pattern.test([name, ...args].join(' '))) process.kill(process.pid, 'SIGKILL');
    return result;
  };
}
syncBuiltinESMExports();
