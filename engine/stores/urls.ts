/**
 * A URL here is an absolute local path, or `scheme://host/path`. It has no slash at its end and, as in Hadoop, nothing in it is
 * escaped: `%` and `?` are characters of a name.
 */
import { posix, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

import { storeError } from './errors.ts';

const REMOTE = /^([a-z][a-z\d+.-]+):\/\/([^/]*)(.*)$/is;

export interface RemoteUrl {
  readonly scheme: string;
  readonly host: string;
  /** With no slash at either end. */
  readonly path: string;
}

export function remoteParts(url: string): RemoteUrl | undefined {
  const [, scheme, host = '', path = ''] = REMOTE.exec(url) ?? [];
  return scheme === undefined ? undefined : { scheme: scheme.toLowerCase(), host, path: path.slice(1) };
}

export function isLocal(url: string): boolean {
  return url.startsWith('/');
}

/** As Spark prints it. */
export function shownUrl(url: string): string {
  return isLocal(url) ? `file:${url}` : url;
}

/** The URL of a path as a user wrote it. */
export function resolveUrl(written: string): string {
  if (written === '') throw storeError('INVALID_EMPTY_LOCATION', {});
  if (written.includes('\0')) throw storeError('INVALID_LOCATION', { url: written, problem: 'it holds a NUL' });
  if (/^file:/i.test(written))
    return resolve(fileURLToPath(written.replace(/[?#]|%(?![\da-f]{2})/gi, encodeURIComponent)));

  const remote = remoteParts(written);
  if (!remote) return resolve(written);
  if (remote.host === '' || remote.host.includes('@')) {
    const problem = remote.host === '' ? 'it names no bucket or host' : 'credentials belong in settings';
    throw storeError('INVALID_LOCATION', { url: written.replace(/\/\/.*@/s, '//...@'), problem });
  }
  return `${remote.scheme}://${remote.host}${posix.resolve('/', remote.path).replace(/^\/$/, '')}`;
}

/** `relative` is one name, or several with slashes between them. */
export function childOf(folder: string, relative: string): string {
  return relative === '' ? folder : `${folder === '/' ? '' : folder}/${relative}`;
}

export function nameOf(url: string): string {
  return url.slice(url.lastIndexOf('/') + 1);
}

/** The top of a store is its own parent. */
export function parentOf(url: string): string {
  return remoteParts(url)?.path === '' ? url : url.slice(0, url.lastIndexOf('/')) || '/';
}

/** The way from a folder down to a URL, which is empty for the folder itself. Nothing if it is not within. */
export function relativeTo(folder: string, url: string): string | undefined {
  if (url === folder) return '';
  const prefix = folder === '/' ? folder : `${folder}/`;
  return url.startsWith(prefix) ? url.slice(prefix.length) : undefined;
}

export function byUrl(a: { readonly url: string }, b: { readonly url: string }): number {
  return a.url < b.url ? -1 : Number(a.url > b.url);
}
