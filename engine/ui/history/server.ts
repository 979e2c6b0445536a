/** The driver's pages, for every application in a folder of event logs. */
import type { Settings } from '../../config/settings.ts';
import type { Listener } from '../../protocol/listener.ts';
import type { Access } from '../access.ts';
import { listenLazily, type UiAddress } from '../listener.ts';
import { framed } from '../parts/frame.ts';
import { addScreens, API, httpServerOf, newSite, queryOf } from '../site.ts';
import { applicationsPage, applicationsView, pathOf } from './applications.ts';
import { Archive } from './archive.ts';

export interface HistoryOptions {
  readonly dir: string;
  /** Those that reach the folder's store. */
  readonly settings: Settings;
  readonly address: UiAddress;
  readonly access: Access;
  readonly failed: (error: unknown) => void;
}

export async function serveHistory({ dir, settings, address, access, failed }: HistoryOptions): Promise<Listener> {
  const archive = new Archive(dir, settings);
  const site = newSite(access);

  site.get(`${API}/applications`, async (context) =>
    context.json(applicationsView(await archive.entries(), queryOf(context))),
  );
  site.get('/', async (context) => {
    const query = queryOf(context);
    const page = applicationsPage(applicationsView(await archive.entries(), query), query);
    return context.html(String(framed({ title: 'History', json: `${API}/applications`, isLive: true }, page)));
  });

  addScreens(site, '/applications/:application', async (context) => {
    const id = context.req.param('application') ?? '';
    return { subject: await archive.subject(id), base: pathOf(id) };
  });

  return listenLazily(address, () => Promise.resolve(httpServerOf(site)), failed);
}
