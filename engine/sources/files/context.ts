import { randomUUID } from 'node:crypto';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';

import type { Settings } from '../../config/settings.ts';
import type { SourceHost, TaskContext } from '../source.ts';
import type { FileAccess, FormatContext, TaskFormatContext } from './format.ts';

async function newPathIn(dir: string): Promise<string> {
  await mkdir(dir, { recursive: true });
  return join(dir, randomUUID());
}

export function driverContext(host: SourceHost, settings: Settings, access: FileAccess): FormatContext {
  return {
    settings,
    access,
    warnings: host.warnings,
    kernel: () => host.kernel(),
    scratchPath: () => newPathIn(host.dir),
  };
}

export function taskContext(host: SourceHost, task: TaskContext, access: FileAccess): TaskFormatContext {
  const { settings, warnings, scratchDir } = task;
  return { settings, access, warnings, task, kernel: () => host.kernel(), scratchPath: () => newPathIn(scratchDir) };
}
