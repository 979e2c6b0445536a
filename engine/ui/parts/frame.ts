/** What surrounds every page. */
import type { ApplicationRow } from '../views/subject.ts';
import { badge } from './blocks.ts';
import { type Content, type Html, html } from './html.ts';
import { statusBadge } from './work.ts';

export interface Tab {
  readonly title: string;
  readonly href: string;
  readonly isCurrent: boolean;
  readonly alerts: number;
}

export interface Frame {
  readonly title: string;
  readonly application?: ApplicationRow;
  readonly tabs?: readonly Tab[];
  /** Where the page's data is, as JSON. */
  readonly json?: string;
  /** Whether the page can still change. */
  readonly isLive?: boolean;
}

/** The keys 1 to 9, and then 0. */
function tabLink({ title, href, isCurrent, alerts }: Tab, index: number): Html {
  const current = isCurrent && html`aria-current="page"`;
  return html`<a href="${href}" aria-keyshortcuts="${(index + 1) % 10}" ${current}
    >${title}${alerts > 0 && badge(String(alerts), 'warn')}</a
  >`;
}

function top({ application, isLive }: Frame): Html {
  const pause = html`<button class="button" data-action="pause" aria-pressed="false" aria-keyshortcuts="p">
    Pause updates
  </button>`;

  return html`<header class="top">
    <a class="brand" href="/"><img src="/assets/icon.svg" alt="" width="24" height="24" />Ringside</a>
    ${application && [html`<span class="application">${application.name}</span>`, statusBadge(application.status)]}
    <div class="controls">
      ${isLive === true && pause}
      <button class="button" data-action="theme" aria-keyshortcuts="t">Light / dark</button>
    </div>
  </header>`;
}

export function framed(frame: Frame, content: Content): Html {
  const { title, application, tabs = [], json, isLive = false } = frame;
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${title} · ${application?.name ?? 'Ringside'}</title>
        <link rel="icon" href="/assets/icon.svg" />
        <link rel="stylesheet" href="/assets/style.css" />
        <script src="/assets/main.js"></script>
      </head>
      <body>
        <div id="page" ${isLive && 'data-live'}>
          <a class="skip button" href="#main">Skip to the content</a>
          ${top(frame)}
          <nav class="tabs" aria-label="Sections">${tabs.map(tabLink)}</nav>
          <main id="main" tabindex="-1">
            <p class="gone notice warn" role="status">The server no longer answers. This is the last that it showed.</p>
            ${content}
          </main>
          <footer>
            ${tabs.length > 0 && html`<span><kbd>1</kbd>–<kbd>0</kbd> sections</span>`}
            <span><kbd>[</kbd> <kbd>]</kbd> turn pages</span>
            <span><kbd>t</kbd> theme</span>
            ${isLive && html`<span><kbd>p</kbd> pause</span>`}
            ${json !== undefined && html`<a href="${json}">This page as JSON</a>`}
          </footer>
        </div>
      </body>
    </html>`;
}
