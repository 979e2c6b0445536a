/** Spark's `spark-defaults.conf`, which is a Java properties file. */
import { messageOf, RingsideError } from '../errors/error.ts';
import { Settings } from './settings.ts';

const escapes = new Map(Object.entries({ t: '\t', n: '\n', r: '\r', f: '\f' }));

function unescaped(text: string): string {
  return text.replace(/\\(u[\da-fA-F]{4}|.)/gs, (_escape, what: string) =>
    what.length > 1 ? String.fromCharCode(parseInt(what.slice(1), 16)) : (escapes.get(what) ?? what),
  );
}

function continues(line: string): boolean {
  let backslashes = 0;
  while (line.at(-1 - backslashes) === '\\') backslashes++;
  return backslashes % 2 === 1;
}

/** Each setting with the number of the line that it starts on. */
function* logicalLines(text: string): Generator<[number, string]> {
  const lines = text.split(/\r\n?|\n/).map((line) => line.trimStart());
  for (let index = 0; index < lines.length; index++) {
    const number = index + 1;
    if (/^([#!]|$)/.test(lines[index] ?? '')) continue;
    const pieces = [];
    while (continues(lines[index] ?? '')) pieces.push(lines[index++]?.slice(0, -1));
    yield [number, [...pieces, lines[index]].join('')];
  }
}

/** A key and its value are divided by spaces, `=` or `:`. Of two lines with one key, the later wins. */
export function settingsInFile(text: string, path: string): Settings {
  let settings = Settings.defaults;
  for (const [number, line] of logicalLines(text)) {
    const [, key = '', value = ''] = /^((?:\\.|[^\s=:])*)\s*[=:]?(.*)$/s.exec(line) ?? [];
    try {
      if (!/^[\w.-]+$/.test(unescaped(key)))
        throw new Error('A line is a key and a value, such as `spark.app.name totals`.');
      settings = settings.with({ [unescaped(key)]: unescaped(value).trim() });
    } catch (error) {
      const [condition, detail] =
        error instanceof RingsideError ? [error.condition, error.detail] : ['INVALID_CONF_FILE', messageOf(error)];
      throw new RingsideError(condition, `${path}, line ${number}: ${detail}`);
    }
  }
  return settings;
}
