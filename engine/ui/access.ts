/** Who may read the pages. */
import { createHash, timingSafeEqual } from 'node:crypto';

import type { Context, MiddlewareHandler } from 'hono';
import { getCookie, setCookie } from 'hono/cookie';

import { UI_TOKEN_PARAMETER } from '../protocol/ui.ts';
import { Refusal } from './refusal.ts';

export type Access =
  /** Whoever can connect: the server listens on loopback alone. */
  { readonly kind: 'loopback' } | { readonly kind: 'token'; readonly token: string; readonly howToGetIt: string };

const LOOPBACK_HOST = /^(localhost|127(\.\d{1,3}){3}|\[::1\])(:\d+)?$/i;

/** A site that points its own name at 127.0.0.1 could read the pages from a visitor's browser, but it cannot hide that name. */
const onlyLoopbackNames: MiddlewareHandler = async (context, next) => {
  if (!LOOPBACK_HOST.test(context.req.header('host') ?? '')) {
    throw new Refusal(403, 'This UI answers only to localhost and 127.0.0.1.');
  }
  await next();
};

const digest = (text: string) => createHash('sha256').update(text).digest();

function bearerOf(context: Context): string | undefined {
  return /^Bearer +(.+)$/i.exec(context.req.header('authorization') ?? '')?.[1];
}

function onlyWithToken(token: string, howToGetIt: string): MiddlewareHandler {
  const expected = digest(token);
  const matches = (given: string | undefined) => given !== undefined && timingSafeEqual(digest(given), expected);

  // A browser shares cookies between the ports of a host, and every forwarded UI is on localhost.
  const cookie = `ringside-${digest(`cookie ${token}`).toString('hex').slice(0, 8)}`;

  return async (context, next) => {
    if (matches(context.req.query(UI_TOKEN_PARAMETER))) {
      const secure = context.req.header('x-forwarded-proto') === 'https';
      setCookie(context, cookie, token, { path: '/', httpOnly: true, sameSite: 'Lax', secure });

      // The token leaves the address bar. Two leading slashes would name another host.
      const url = new URL(context.req.url);
      url.searchParams.delete(UI_TOKEN_PARAMETER);
      return context.redirect(url.pathname.replace(/^\/+/, '/') + url.search, 303);
    }

    if (!matches(bearerOf(context)) && !matches(getCookie(context, cookie))) {
      context.header('www-authenticate', 'Bearer');
      throw new Refusal(401, `This UI needs its token. ${howToGetIt}`);
    }
    await next();
    return undefined;
  };
}

export function guard(access: Access): MiddlewareHandler {
  return access.kind === 'loopback' ? onlyLoopbackNames : onlyWithToken(access.token, access.howToGetIt);
}
