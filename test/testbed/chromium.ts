/** Debian's Chromium, driven by Playwright. */
import { type Browser, chromium, type Page } from 'playwright-core';

import { installPackages } from './host/apt.ts';
import { findOnPath } from './host/exec.ts';

/** The browser makes no requests of its own, and can look up no name. */
const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

export async function launchChromium(): Promise<Browser> {
  if (!findOnPath('chromium')) await installPackages(['chromium', 'fonts-inter']);
  return chromium.launch({ executablePath: findOnPath('chromium'), args: FLAGS });
}

export interface WatchedPage {
  readonly page: Page;
  /** Errors of scripts, breaches of the page's policy, dialogs, and requests that failed or went to another host. */
  readonly problems: string[];
}

export async function watchedPage(browser: Browser, colorScheme: 'light' | 'dark' = 'light'): Promise<WatchedPage> {
  const page = await browser.newPage({ colorScheme, viewport: { width: 1280, height: 800 } });
  const problems: string[] = [];

  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  page.on('request', (request) => new URL(request.url()).hostname !== '127.0.0.1' && problems.push(request.url()));
  page.on('dialog', (dialog) => {
    problems.push(`A dialog: ${dialog.message()}`);
    void dialog.dismiss();
  });
  return { page, problems };
}
