import { RingsideError } from '../../errors/error.ts';
import { storageLevelOf } from '../../storage/levels.ts';
import { cache, fill, uncache } from '../caching.ts';
import type { Handlers } from './handlers.ts';

export const cacheHandlers = {
  async cache({ table, lazy, options, query }, session, parameters) {
    const unknown = Object.keys(options).find((key) => key.toLowerCase() !== 'storagelevel');
    if (unknown)
      throw new RingsideError(
        'INVALID_OPTION',
        `CACHE TABLE has no option ${unknown}. Its one option is storageLevel.`,
      );
    const [level] = Object.values(options).map(storageLevelOf);

    // As in Spark the view is the analysed query and not its text, so that a random value keeps its seed.
    if (query) session.catalog.createView(table.name, { relation: await session.analyze(query, parameters) }, false);
    const relation = await session.analyze(table);
    cache(session, relation, level, table.name.join('.').toLowerCase());
    if (!lazy) await fill(session, relation.plan);
  },

  async uncache({ table, ifExists }, session) {
    if (!ifExists || (await session.catalog.find(table))) await uncache(session, await session.analyze(table));
  },

  'clear-cache': (_statement, { driver }) => driver.caches.remove(() => true),
} satisfies Handlers;
