/** The package that this command is part of: a checkout, or an install. */
import { createRequire } from 'node:module';
import { dirname } from 'node:path';

export interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly files: readonly string[];
  readonly dependencies: Readonly<Record<string, string>>;
  readonly devDependencies: Readonly<Record<string, string>>;
}

const load = createRequire(import.meta.url);

export const ownFolder = dirname(load.resolve('@ringside/core/package.json'));
export const ownManifest = load('@ringside/core/package.json') as Manifest;
