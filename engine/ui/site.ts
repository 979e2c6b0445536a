/** What the driver's UI and the history server share: who may ask, the policy of every answer, and an application's routes. */
import { createServer, type Server } from 'node:http';

import { getRequestListener } from '@hono/node-server';
import { type Context, Hono } from 'hono';
import { secureHeaders } from 'hono/secure-headers';

import { messageOf } from '../errors/error.ts';
import { type Access, guard } from './access.ts';
import { type AssetName, assetTypes, readAsset } from './assets.ts';
import { heading } from './parts/blocks.ts';
import { framed } from './parts/frame.ts';
import { type Html, html } from './parts/html.ts';
import { Refusal } from './refusal.ts';
import { type Screen, type Section, sections } from './screens.ts';
import { applicationRow, type Subject } from './views/subject.ts';

/** Before the path of any page, this gives its data. */
export const API = '/api/v1';

const IDLE_CONNECTION_MS = 120_000;

const [NONE, SELF] = [["'none'"], ["'self'"]];

const policy = secureHeaders({
  contentSecurityPolicy: {
    ...{ defaultSrc: NONE, baseUri: NONE, frameAncestors: NONE },
    ...{ scriptSrc: SELF, styleSrc: SELF, imgSrc: SELF, connectSrc: SELF, formAction: SELF },
  },
  xFrameOptions: 'DENY',
  // That is for whoever puts TLS in front to decide.
  strictTransportSecurity: false,
});

export function queryOf(context: Context): URLSearchParams {
  return new URL(context.req.url).searchParams;
}

function answerWithError(error: Error, context: Context): Response {
  const status = error instanceof Refusal ? error.status : 500;
  const message = error instanceof Refusal ? error.message : `This page could not be made: ${messageOf(error)}`;
  if (context.req.path.startsWith(API)) return context.json({ error: message }, status);

  const title = status === 404 ? 'Not found' : 'No page';
  return context.html(String(framed({ title }, [heading(title), html`<p class="notice warn">${message}</p>`])), status);
}

/** The assets and the health check hold nothing of a job's, and need no token. */
export function newSite(access: Access): Hono {
  const site = new Hono({ strict: false });
  site.use(policy);
  site.onError(answerWithError);
  site.notFound((context) => answerWithError(new Refusal(404, 'There is no such page.'), context));

  site.get('/healthz', (context) => context.text('ok'));
  for (const [name, type] of Object.entries(assetTypes)) {
    const headers = { 'content-type': type, 'cache-control': 'max-age=60' };
    site.get(`/assets/${name}`, async (context) => context.body(await readAsset(name as AssetName), 200, headers));
  }

  site.use(async (context, next) => {
    context.header('cache-control', 'no-store');
    await next();
  });
  site.use(guard(access));
  return site;
}

function documentOf(subject: Subject, base: string, section: Section, screen: Screen, context: Context): Html {
  const { application } = subject.state;
  const { pathname, search, searchParams: query } = new URL(context.req.url);
  const id = Number(context.req.param('id'));

  const tabs = sections.map(({ path, list, alerts }) => ({
    title: list.title,
    alerts: alerts?.(subject) ?? 0,
    href: base + path || '/',
    isCurrent: path === section.path,
  }));
  const frame = {
    title: screen === section.item ? `${screen.title} ${id}` : screen.title,
    application: applicationRow(subject, application),
    tabs,
    json: API + pathname + search,
    isLive: application.endedAt === undefined,
  };

  const silence = subject.isSilent && 'This log has no end: its driver crashed, or has been idle since its last event.';
  const warnings = [silence, ...subject.problems].map((text) => text && html`<p class="notice warn">${text}</p>`);
  const place = { base, query, life: { from: application.startedAt, to: subject.now } };
  return framed(frame, [warnings, screen.content(subject, place, id)]);
}

/** Adds every screen under `pattern`. `find` gives a request's application, and what its paths start with. */
export function addScreens(
  site: Hono,
  pattern: string,
  find: (context: Context) => Promise<{ subject: Subject; base: string }>,
): void {
  const add = (path: string, section: Section, screen: Screen) => {
    site.get(API + pattern + path, async (context) => {
      const { subject } = await find(context);
      return context.json(screen.data(subject, queryOf(context), Number(context.req.param('id'))));
    });
    site.get(pattern + path || '/', async (context) => {
      const { subject, base } = await find(context);
      return context.html(String(documentOf(subject, base, section, screen, context)));
    });
  };

  for (const section of sections) {
    add(section.path, section, section.list);
    if (section.item) add(`${section.path}/:id{[0-9]+}`, section, section.item);
  }
}

/** It does not listen: it is handed its connections. The process is the user's, so its globals stay as they are. */
export function httpServerOf(site: Hono): Server {
  const listener = getRequestListener(site.fetch, { overrideGlobalObjects: false });
  return createServer((request, response) => void listener(request, response)).setTimeout(IDLE_CONNECTION_MS);
}
