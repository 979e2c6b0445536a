/** The files that people save and give to a command. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { settingsInFile } from '../engine/config/properties.ts';
import { Settings } from '../engine/config/settings.ts';
import { messageOf, RingsideError } from '../engine/errors/error.ts';

export const CONF_DIR_VARIABLE = 'RINGSIDE_CONF_DIR';

/** They are often saved with a byte-order mark, and on Windows in UTF-16. */
export function readText(path: string): string {
  try {
    const bytes = readFileSync(path);
    const mark = bytes.subarray(0, 2).toString('hex');
    return new TextDecoder(mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : 'utf-8', {
      fatal: true,
    }).decode(bytes);
  } catch (error) {
    throw new RingsideError('FAILED_READ_FILE', `Cannot read ${path}: ${messageOf(error)}`);
  }
}

/** As in Spark, a file that is named takes the place of the conf folder's, and the folder need not have one. */
export function defaultSettings(propertiesFile?: string): Settings {
  if (propertiesFile !== undefined) return settingsInFile(readText(propertiesFile), propertiesFile);

  const folder = process.env[CONF_DIR_VARIABLE];
  if (!folder) return Settings.defaults;
  if (!existsSync(folder))
    throw new RingsideError('PATH_NOT_FOUND', `${CONF_DIR_VARIABLE} is ${folder}, which does not exist.`);
  const path = join(folder, 'spark-defaults.conf');
  return existsSync(path) ? defaultSettings(path) : Settings.defaults;
}
