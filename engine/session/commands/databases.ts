import { catalogError } from '../../catalog/errors.ts';
import {
  CATALOG,
  checkStorable,
  databaseKey,
  DEFAULT_DATABASE,
  fullName,
  GLOBAL_DATABASE,
} from '../../catalog/names.ts';
import { ringOfDatabase } from '../../catalog/rings.ts';
import { quotedName } from '../../plan/analyzer/errors.ts';
import type { Handlers } from './handlers.ts';
import { dropStored } from './tables.ts';

export const databaseHandlers = {
  async 'create-database'({ database, ifNotExists, comment, properties }, { catalog: { warehouse } }) {
    const key = databaseKey(database);
    const name = quotedName(key);
    checkStorable(key);
    if (key[0] === GLOBAL_DATABASE) throw catalogError('RESERVED_DATABASE_NAME', { name });

    const entry = { kind: 'database', comment, properties, createdAt: new Date().toISOString() } as const;
    const created = !(await warehouse.database(key)) && (await warehouse.create(key, entry));
    if (!created && !ifNotExists) throw catalogError('SCHEMA_ALREADY_EXISTS', { name });
  },

  async 'alter-database'({ database, comment, properties }, { catalog }) {
    const key = databaseKey(database);
    const entry = await catalog.database(key);
    const remarks = { comment: comment ?? entry.comment, properties: { ...entry.properties, ...properties } };
    await catalog.warehouse.replace(key, { ...entry, ...remarks });
  },

  async 'drop-database'({ database, ifExists, cascade }, session) {
    const { catalog } = session;
    const key = databaseKey(database);
    const name = quotedName(fullName(key));
    if (key[0] === DEFAULT_DATABASE) throw catalogError('UNSUPPORTED_FEATURE.DROP_DATABASE', { name });
    if (ifExists && !(await catalog.warehouse.database(key))) return;
    await catalog.database(key);

    const tables = await catalog.warehouse.tables(key);
    if (tables.length > 0 && !cascade) throw catalogError('SCHEMA_NOT_EMPTY', { name });
    for (const table of tables) await dropStored(session, [key[0], table]);
    await catalog.warehouse.removeDatabase(key);
  },

  async use({ database }, { catalog }) {
    const key = databaseKey(database);
    if (key[0] === CATALOG && database.name.length === 1) {
      if (ringOfDatabase(catalog.currentDatabase)) catalog.currentDatabase = DEFAULT_DATABASE;
      return;
    }
    await catalog.database(key);
    [catalog.currentDatabase] = key;
  },
} satisfies Handlers;
