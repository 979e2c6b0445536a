/** Splits a URI as java.net.URI does, by RFC 2396. Unlike a browser, it repairs nothing and decodes nothing. */
import { isIPv6 } from 'node:net';

export interface Uri {
  readonly scheme?: string | undefined;
  readonly authority?: string | undefined;
  readonly userInfo?: string | undefined;
  readonly host?: string | undefined;
  readonly path?: string | undefined;
  readonly query?: string | undefined;
  readonly fragment?: string | undefined;
}

/** Tests for text that has only what is allowed everywhere, and these marks. */
function madeOf(marks: string): (text: string) => boolean {
  const stray = new RegExp(String.raw`%(?![\da-fA-F]{2})|[\p{Z}\p{Cc}]|[^%\w\-!.~'()*;:&=+$,${marks}\P{ASCII}]`, 'u');
  return (text) => !stray.test(text);
}

const isUserInfo = madeOf('');
const isRegistryName = madeOf('@');
const isPath = madeOf('@/');
const isQuery = madeOf(String.raw`@/?\[\]`);

function isHost(host: string): boolean {
  if (host.startsWith('[')) return isIPv6(host.slice(1, -1));
  const labels = host.split('.');
  if (labels.length === 4 && labels.every((label) => /^\d+$/.test(label) && Number(label) <= 255)) return true;

  const names = host.endsWith('.') ? labels.slice(0, -1) : labels;
  const lastIsWord = names.length === 1 || /^[a-z]/i.test(names.at(-1) ?? '');
  return lastIsWord && names.every((name) => /^(?!-)[a-z\d-]+(?<!-)$/i.test(name));
}

/** An authority that does not name a server can still be valid, and then has no host. */
function parseAuthority(authority: string): Uri | undefined {
  const [, userInfo, host = '', port = ''] = /^(?:([^@]*)@)?(\[[^\]]*\]|[^:[]*)(?::(\d*))?$/.exec(authority) ?? [];
  if (isHost(host) && isUserInfo(userInfo ?? '') && Number(port) < 2 ** 31) return { authority, userInfo, host };
  return isRegistryName(authority) ? { authority } : undefined;
}

export function parseUri(text: string): Uri | undefined {
  const [, scheme, body = '', fragment] = /^(?:([^:/?#]*):)?([^#]*)(?:#(.*))?$/s.exec(text) ?? [];
  if (!/^[a-z][a-z\d+.-]*$/i.test(scheme ?? 'none') || !isQuery(fragment ?? '')) return undefined;
  if (scheme !== undefined && !body.startsWith('/'))
    return body !== '' && isQuery(body) ? { scheme, fragment } : undefined;
  if (body === '//' && fragment === undefined) return undefined;

  const [, authority, path = '', query] = /^(?:\/\/([^/?]*))?([^?]*)(?:\?(.*))?$/s.exec(body) ?? [];
  const server = authority ? parseAuthority(authority) : {};
  return server && isPath(path) && isQuery(query ?? '') ? { scheme, ...server, path, query, fragment } : undefined;
}
