import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { cached } from './cache.ts';
import { exec, findOnPath } from './exec.ts';
import { withLock } from './lock.ts';
import { cacheDirectory } from './paths.ts';
import { step } from './progress.ts';

const APT_GET = ['apt-get', '-qq', '-o', 'DPkg::Lock::Timeout=300'] as const;

let updated: Promise<unknown> | undefined;

/** Installs the Debian packages that are missing. Not for packages that ship a service: see `unpackPackage`. */
export async function installPackages(packages: string[]): Promise<void> {
  const installed = await Promise.all(packages.map(isInstalled));
  const missing = packages.filter((_, index) => !installed[index]);
  if (missing.length === 0) return;

  if (process.getuid?.() !== 0 || !findOnPath('apt-get')) {
    throw new Error(`The testbed needs ${missing.join(', ')}. Install them, or run it as root on Debian.`);
  }

  await step(`Installing ${missing.join(', ')}`, () =>
    aptGet(['install', '--yes', '--no-install-recommends', ...missing], { env: { DEBIAN_FRONTEND: 'noninteractive' } }),
  );
}

/** Gives a folder with a package's files. Installing it would start its service and enable that at every boot. */
export function unpackPackage(name: string): Promise<string> {
  return cached(`debian-12-${name}`, async (directory) => {
    await aptGet(['download', name], { cwd: directory });

    for (const archive of readdirSync(directory)) {
      await exec(['dpkg-deb', '--extract', archive, '.'], { cwd: directory });
      rmSync(join(directory, archive));
    }
  });
}

/** Suites run side by side, and apt fails at once if another is updating its lists. */
function aptGet(args: string[], options: Parameters<typeof exec>[1]): Promise<unknown> {
  return withLock(join(cacheDirectory, 'apt.lock'), async () => {
    await (updated ??= exec([...APT_GET, 'update']));
    return exec([...APT_GET, ...args], options);
  });
}

async function isInstalled(name: string): Promise<boolean> {
  const status = await exec(['dpkg-query', '--show', '--showformat=${db:Status-Status}', name]).catch(() => '');
  return status === 'installed';
}
