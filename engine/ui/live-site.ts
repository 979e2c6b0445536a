import type { Hono } from 'hono';

import { now } from '../events/clock.ts';
import type { ApplicationState } from '../events/state.ts';
import type { Access } from './access.ts';
import { addScreens, newSite } from './site.ts';

/** The pages of the application that this process drives. */
export function liveSite(state: ApplicationState, access: Access): Hono {
  const site = newSite(access);
  addScreens(site, '', () => {
    const subject = { state, now: state.application.endedAt ?? now(), isSilent: false, problems: [] };
    return Promise.resolve({ subject, base: '' });
  });
  return site;
}
