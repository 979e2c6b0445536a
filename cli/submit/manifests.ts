/** From a program's file and the flags of `submit`, to the objects that run it. */
import { randomBytes } from 'node:crypto';
import { basename, extname } from 'node:path';

import { RingsideError } from '../../engine/errors/error.ts';
import { objectName } from '../../operator/api/fields.ts';
import { jobDefinition } from '../../operator/api/job.ts';
import { jobSpec, LONGEST_PROGRAM } from '../../operator/api/job-spec.ts';
import { API_VERSION } from '../../operator/api/metadata.ts';
import { CommandError } from '../exit.ts';
import { readText } from '../files.ts';
import type { ClusterFlags } from '../flags.ts';
import { programKind, refuseArguments } from '../program.ts';
import { type Bundle, bundleScript, PACKAGES_FOLDER } from './bundle.ts';
import { USE_AN_IMAGE } from './esbuild.ts';
import { checkFields, type Fields, type SpecFlags, specOf } from './spec.ts';

/** What the API server allows the values of a ConfigMap. */
const CONFIG_MAP_BYTES = 2 ** 20;

export interface ManifestFlags extends SpecFlags, Pick<ClusterFlags, 'namespace'> {
  readonly name?: string;
}

interface Manifest extends Fields {
  readonly metadata: { readonly name: string; readonly namespace?: string | undefined };
}

export interface Manifests {
  readonly job: Manifest;
  /** For a program that the Job cannot hold itself. */
  readonly configMap?: Manifest | undefined;
}

function suffix(): string {
  return randomBytes(3).toString('hex').slice(1);
}

function nameFor(path: string, given: string | undefined): string {
  if (given === undefined) {
    const stem = basename(path, extname(path))
      .toLowerCase()
      .replace(/[^a-z0-9]+/g, '-');
    return `${stem.slice(0, 40).replace(/^-|-$/g, '') || 'job'}-${suffix()}`;
  }
  if (objectName.safeParse(given).success) return given;
  const rule = 'lower-case letters, digits, "-" and ".", starting and ending with a letter or a digit';
  throw new CommandError('usage', 'USAGE', `"${given}" cannot name a Job. A name has up to 253 ${rule}.`);
}

function kibibytes(bytes: number): string {
  return `${Math.ceil(bytes / 1024).toLocaleString('en')} KiB`;
}

function checkSize(path: string, data: Readonly<Record<string, string>>, sizes: Bundle['sizes']): void {
  const bytes = Object.values(data).reduce((sum, text) => sum + Buffer.byteLength(text), 0);
  if (bytes <= CONFIG_MAP_BYTES) return;

  const largest = [...sizes].sort(([, a], [, b]) => b - a).slice(0, 3);
  const parts = largest.map(([name, size]) => `${name} (${kibibytes(size)})`).join(', ');
  throw new RingsideError(
    'BUNDLE_TOO_LARGE',
    `${path} comes to ${kibibytes(bytes)}, and a ConfigMap holds ${kibibytes(CONFIG_MAP_BYTES)}.` +
      (parts && ` Its largest parts: ${parts}.`) +
      `\nImport less, and keep data on a volume or in S3. Or else: ${USE_AN_IMAGE}`,
  );
}

interface Program extends Bundle {
  /** Its name as a file. */
  readonly key: string;
  /** The fields of the spec that would hold it whole, if there are any. */
  readonly inline?: Fields;
  readonly runtime?: 'spark';
}

async function programAt(path: string, args: readonly string[]): Promise<Program> {
  const alone = () => ({ script: readText(path), packages: {}, sizes: new Map<string, number>() });
  if (extname(path) === '.py') return { ...alone(), key: 'job.py', runtime: 'spark' };

  if (programKind(path) === 'sql') {
    refuseArguments(args);
    const bundle = alone();
    return { ...bundle, key: 'job.sql', inline: { sql: bundle.script } };
  }
  const bundle = await bundleScript(path);
  return { ...bundle, key: 'job.ts', inline: { script: { inline: bundle.script } } };
}

export async function manifestsOf(path: string, args: readonly string[], flags: ManifestFlags): Promise<Manifests> {
  const name = nameFor(path, flags.name);
  const { sql, script, ...given } = specOf(flags);
  const { script: text, packages, sizes, key, inline, runtime } = await programAt(path, args);
  if (text.trim() === '') throw new RingsideError('EMPTY_PROGRAM', `${path} is empty.`);

  const fits = inline !== undefined && text.length <= LONGEST_PROGRAM;
  const data = { ...(!fits && { [key]: text }), ...packages };
  checkSize(path, data, sizes);

  const filesName = `${name.slice(0, 240).replace(/[-.]+$/, '')}-${suffix()}`;
  const volume = { mountPath: PACKAGES_FOLDER, configMap: { name: filesName } };
  const spec = {
    ...(runtime && { runtime }),
    ...given,
    ...(args.length > 0 && { args }),
    ...(Object.keys(packages).length > 0 && { volumes: [given.volumes ?? [], volume].flat() }),
    ...(fits ? inline : { script: { configMap: { name: filesName, key } } }),
  };
  checkFields(spec, jobSpec, 'spec');

  const { namespace } = flags;
  const files = {
    apiVersion: 'v1',
    kind: 'ConfigMap',
    metadata: { name: filesName, namespace },
    immutable: true,
    data,
  };
  return {
    job: { apiVersion: API_VERSION, kind: jobDefinition.kind, metadata: { name, namespace }, spec },
    configMap: Object.keys(data).length > 0 ? files : undefined,
  };
}
