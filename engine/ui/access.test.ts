import { createHash } from 'node:crypto';

import { describe, expect, it } from '@jest/globals';

import { uiToken } from '../protocol/ui.ts';
import { eventsOf, stateOf } from './application.fixture.ts';
import { liveSite } from './live-site.ts';

const state = stateOf(eventsOf({ stages: [[1]], text: 'private-name' }));

describe('on loopback', () => {
  const site = liveSite(state, { kind: 'loopback' });

  it.each([
    ['localhost:4040', 200],
    ['127.0.0.1:9999', 200],
    ['[::1]:4040', 200],
    ['rebound.example:4040', 403],
    ['localhost.rebound.example', 403],
    ['127.0.0.1.rebound.example:4040', 403],
  ])('answers the host %s with %d', async (host, status) => {
    for (const path of ['/', '/api/v1/settings']) {
      const response = await site.request(path, { headers: { host } });
      expect(response.status).toBe(status);
      expect((await response.text()).includes('private-name')).toBe(status === 200);
    }
  });

  it('allows nothing inline and nothing from elsewhere, and keeps no page in a cache', async () => {
    const { headers } = await site.request('/', { headers: { host: 'localhost' } });
    const sources = headers.get('content-security-policy').split('; ');
    expect(sources).toContain("default-src 'none'");
    expect(sources.filter((source) => !/^[a-z-]+ '(none|self)'$/.test(source))).toEqual([]);
    expect(headers.get('cache-control')).toBe('no-store');
  });
});

describe('with a token', () => {
  const token = uiToken('the secret of a job');
  const siteWith = (own: string) => liveSite(state, { kind: 'token', token: own, howToGetIt: 'Ask.' });
  const site = siteWith(token);

  it.each([
    ['nothing', '', {}],
    ['an empty token', '?token=', { authorization: 'Bearer ' }],
    ["another job's token", `?token=${uiToken('another')}`, { authorization: `Bearer ${uiToken('another')}` }],
    ['the start of the token', '', { authorization: `Bearer ${token.slice(0, -1)}` }],
  ])('refuses %s', async (_what, query, headers) => {
    for (const path of ['/', '/jobs/0', '/api/v1', '/api/v1/settings']) {
      const response = await site.request(path + query, { headers });
      expect([response.status, response.headers.get('set-cookie')]).toEqual([401, null]);
      expect(await response.text()).not.toContain('private-name');
    }
  });

  it('takes it as a Bearer', async () => {
    const response = await site.request('/api/v1', { headers: { authorization: `Bearer ${token}` } });
    expect(await response.json()).toMatchObject({ name: 'private-name' });
  });

  it("trades it for a cookie, which does not displace another job's", async () => {
    const { status, headers } = await site.request(`/stages?token=${token}&page=2`);
    expect([status, headers.get('location')]).toEqual([303, '/stages?page=2']);
    expect(headers.get('set-cookie')).toMatch(/HttpOnly/);

    const [cookie] = headers.get('set-cookie').split(';');
    expect((await site.request('/stages', { headers: { cookie } })).status).toBe(200);

    const other = (await siteWith('other').request('/?token=other')).headers.get('set-cookie');
    expect(other.split('=')[0]).not.toBe(cookie.split('=')[0]);
  });

  it('sends a browser on only within the site', async () => {
    const { headers } = await site.request(`http://localhost//elsewhere.example/?token=${token}`);
    expect(headers.get('location')).toBe('/elsewhere.example/');
  });

  it("is not the key of the job's connections", () => {
    const key = createHash('sha256').update('the secret of a job').digest();
    expect(Buffer.from(token, 'base64url')).toHaveLength(key.length);
    expect(Buffer.from(token, 'base64url').equals(key)).toBe(false);
  });
});
