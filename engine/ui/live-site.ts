import type { Hono } from 'hono';

import type { ApplicationState } from '../events/state.ts';
import type { Access } from './access.ts';
import { addScreens, newSite } from './site.ts';

/** The pages of the application that this process drives. */
export function liveSite(state: ApplicationState, access: Access): Hono {
  const site = newSite(access);
  addScreens(site, '', () => {
    // The clock of the events.
    const now = state.application.endedAt ?? Math.round(performance.timeOrigin + performance.now());
    return Promise.resolve({ subject: { state, now, isSilent: false, problems: [] }, base: '' });
  });
  return site;
}
