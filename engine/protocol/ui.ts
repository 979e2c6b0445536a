/** How to reach the web UI of a driver pod. */
import { createHmac } from 'node:crypto';

export const UI_PORT = 4040;

/** The name of that port in the pod's spec. */
export const UI_PORT_NAME = 'ui';

/** A browser gives the token once as this query parameter, and from then on in a cookie. Other clients send it as a Bearer. */
export const UI_TOKEN_PARAMETER = 'token';

/**
 * What lets its holder read a job's UI. It ends up in browsers and terminals, so it is a one-way function of the secret, and
 * another one than the key by which the job's processes know each other.
 */
export function uiToken(secret: string): string {
  return createHmac('sha256', secret).update('ringside web UI').digest('base64url');
}
