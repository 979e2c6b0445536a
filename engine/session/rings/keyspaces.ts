/** Statements about a ring's keyspaces. */
import { catalogError } from '../../catalog/errors.ts';
import { nameFilter } from '../../catalog/listing.ts';
import { asDatabase, type RingName } from '../../catalog/rings.ts';
import { unsupported } from '../../errors/error.ts';
import { BOOLEAN, STRING } from '../../plan/types.ts';
import { resultTable, shownPairs, textTable } from '../results.ts';
import type { RingHandlers } from './handlers.ts';
import { findKeyspace, getKeyspace, keyspaceName, shown } from './lookup.ts';

function refuseComment(comment: string | undefined): void {
  if (comment !== undefined) throw unsupported('A comment on a Cassandra keyspace');
}

export const keyspaceHandlers = {
  async 'create-database'({ ifNotExists, comment, properties }, { schema, name }) {
    refuseComment(comment);
    if (!(await findKeyspace(schema, name))) await schema.createKeyspace(keyspaceName(name), properties);
    else if (!ifNotExists) throw catalogError('SCHEMA_ALREADY_EXISTS', { name: shown(name) });
  },

  async 'alter-database'({ comment, properties }, { schema, name }) {
    refuseComment(comment);
    await schema.alterKeyspace((await getKeyspace(schema, name)).name, properties);
  },

  async 'drop-database'({ ifExists, cascade }, { schema, name }) {
    const keyspace = await (ifExists ? findKeyspace : getKeyspace)(schema, name);
    if (!keyspace) return;
    if (!cascade && (await schema.tables(keyspace.name)).length > 0)
      throw catalogError('SCHEMA_NOT_EMPTY', { name: shown(name) });
    await schema.dropKeyspace(keyspace.name);
  },

  async use(_statement, { schema, name, session }) {
    const keyspace = name.keyspace && (await getKeyspace(schema, name)).name;
    session.catalog.currentDatabase = asDatabase({ ...name, keyspace });
  },

  async 'describe-database'({ extended }, { schema, name }) {
    const keyspace = await getKeyspace(schema, name);
    const pairs = shownPairs(keyspace.properties).map((pair) => `(${pair.join()})`);
    return textTable(
      ['info_name', 'info_value'],
      [
        ['Catalog Name', name.catalog],
        ['Namespace Name', keyspace.name],
        ...(extended ? [['Properties', `(${pairs.join(', ')})`]] : []),
      ],
    );
  },

  async show({ objects, database, pattern }, { schema, name }) {
    const wanted = (items: readonly { name: string }[]) =>
      items
        .map((item) => item.name)
        .filter(nameFilter(pattern))
        .sort();
    if (objects === 'databases' && !(database && name.keyspace)) {
      return textTable(
        ['namespace'],
        wanted(await schema.keyspaces()).map((keyspace) => [keyspace]),
      );
    }

    const { name: keyspace } = await getKeyspace(schema, name);
    if (objects === 'databases') return textTable(['namespace'], []);
    const tables = (await schema.tables(keyspace)).filter(({ isView }) => isView || objects === 'tables');
    return resultTable(
      { namespace: STRING, [objects === 'views' ? 'viewName' : 'tableName']: STRING, isTemporary: BOOLEAN },
      wanted(tables).map((table) => [keyspace, table, false]),
    );
  },
} satisfies RingHandlers<RingName>;
