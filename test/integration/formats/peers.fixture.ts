import { delimiter } from 'node:path';

import { pipInstall } from '../../spark/install.ts';
import { exec } from '../../testbed/host/exec.ts';
import { fromArrow } from '../../../engine/arrow/foreign.ts';

/** The last two are fastavro's codecs. */
const packages = { pyarrow: '27.0.0', fastavro: '1.14.0', cramjam: '2.15.0', 'backports.zstd': '1.9.0' };

export const INSTALL_MS = 600_000;

/** Runs Python in `cwd`, with what peers.py defines. */
export async function python(cwd: string, code: string) {
  const folders = [];
  for (const [name, version] of Object.entries(packages)) folders.push(await pipInstall(name, version));
  const script = new URL('peers.py', import.meta.url).pathname;
  return JSON.parse(
    await exec(['python3', script], { cwd, env: { PYTHONPATH: folders.join(delimiter) }, input: code }),
  );
}

function plain(value, type) {
  if (value === null || type.kind === 'string' || type.kind === 'boolean') return value;
  if (type.kind === 'binary') return Buffer.from(value).toString('hex');
  if (type.kind === 'array') return value.map((element) => plain(element, type.element));
  if (type.kind === 'map') return value.map(([key, entry]) => [plain(key, type.key), plain(entry, type.value)]);
  if (type.kind === 'struct') return type.fields.map((field, index) => plain(value[index], field.type));
  if (!['float', 'double'].includes(type.kind) || Number.isNaN(value)) return String(value);
  return Buffer.from(Float64Array.of(value).buffer).reverse().toString('hex');
}

/** Values that JSON can hold whole: times as counts, decimals unscaled, and doubles by their bits. */
export async function plainRows(df) {
  const { fields, rows } = fromArrow(await (await df).toArrow());
  return rows.map((row) => plain(row, { kind: 'struct', fields }));
}
