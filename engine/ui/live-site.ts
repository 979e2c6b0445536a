import type { Server } from 'node:http';

import type { ApplicationState } from '../events/state.ts';
import type { Access } from './access.ts';
import { addScreens, httpServerOf, newSite } from './site.ts';

/** The pages of the application that this process drives. */
export function liveServer(state: ApplicationState, access: Access): Server {
  const site = newSite(access);
  addScreens(site, '', () => {
    // The clock of the events.
    const now = state.application.endedAt ?? Math.round(performance.timeOrigin + performance.now());
    return Promise.resolve({ subject: { state, now, isSilent: false, problems: [] }, base: '' });
  });
  return httpServerOf(site);
}
