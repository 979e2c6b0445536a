import { ringKeyspace, type RingName, type RingTable } from '../../catalog/rings.ts';
import type { Statement } from '../../sql/statements.ts';
import type { TableName } from '../../sql/syntax.ts';
import type { Handler } from '../commands/handlers.ts';
import type { SessionState } from '../state.ts';
import type { RingHandler, RingHandlers } from './handlers.ts';
import { keyspaceHandlers } from './keyspaces.ts';
import { ringSchema } from './lookup.ts';
import { tableHandlers } from './tables.ts';

function tableOf(statement: Statement): TableName | undefined {
  if (statement.kind === 'describe' && statement.column) return undefined;
  if ('table' in statement) return statement.table;
  return 'target' in statement ? statement.target : undefined;
}

function keyspaceOf(statement: Statement, { catalog, settings }: SessionState): RingName | undefined {
  if (statement.kind === 'show' && !['tables', 'views', 'databases'].includes(statement.objects)) return undefined;
  const name = 'database' in statement ? statement.database?.name : undefined;
  return ringKeyspace(name ?? [], catalog.currentDatabase, settings);
}

function bound<Name extends RingName>(handlers: RingHandlers<Name>, { kind }: Statement, name: Name | undefined) {
  const handler = handlers[kind] as RingHandler<Statement, Name> | undefined;
  if (!handler || !name) return undefined;
  const carryOut: Handler<Statement> = async (statement, session, parameters) =>
    (await handler(statement, { name, session, schema: await ringSchema(session, name) }, parameters)) ?? undefined;
  return carryOut;
}

/** What carries a statement out, if it is about a keyspace or the definition of a table in one. */
export function ringHandler(statement: Statement, session: SessionState): Handler<Statement> | undefined {
  const table = tableOf(statement);
  return table
    ? bound<RingTable>(tableHandlers, statement, session.catalog.inRing(table))
    : bound<RingName>(keyspaceHandlers, statement, keyspaceOf(statement, session));
}
