import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { cached } from '../host/cache.ts';
import { exec } from '../host/exec.ts';

const UNWANTED = ['doc', 'info', 'locale', 'man'].map((folder) => `--dpkgopt=path-exclude=/usr/share/${folder}/*`);

/** Gives a folder whose root.tar is a minimal Debian 12 with these packages, from this machine's own apt sources. */
export function debianRoot(packages: string[]): Promise<string> {
  return cached(`debian-12-root-${packages.join('-')}`, (directory) =>
    exec(
      [
        'mmdebstrap',
        ...['--variant=essential', `--include=${packages.join(',')}`, ...UNWANTED],
        // Java's packages link their manual pages into this folder, and fail to install without it.
        '--essential-hook=mkdir -p "$1/usr/share/man/man1"',
        ...['bookworm', join(directory, 'root.tar'), aptSources()],
      ],
      { env: { TMPDIR: directory } },
    ),
  );
}

function aptSources(): string {
  const file = ['/etc/apt/sources.list.d/debian.sources', '/etc/apt/sources.list'].find((path) => existsSync(path));
  if (!file) throw new Error("The testbed needs Debian's sources in /etc/apt to make its base images.");
  return file;
}
