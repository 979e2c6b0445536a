import { unsupported } from '../errors/error.ts';
import type { Relation } from '../plan/analyzer/relation.ts';
import type { Statement } from '../sql/statements.ts';
import { NO_PARAMETERS } from './analysis.ts';
import { alterHandlers } from './commands/alter.ts';
import { databaseHandlers } from './commands/databases.ts';
import { describeHandlers } from './commands/describe.ts';
import type { Handler, Handlers } from './commands/handlers.ts';
import { settingHandlers } from './commands/settings.ts';
import { showHandlers } from './commands/show.ts';
import { tableHandlers } from './commands/tables.ts';
import { viewHandlers } from './commands/views.ts';
import { textTable } from './results.ts';
import type { SessionState } from './state.ts';

const handlers: Handlers = {
  query: ({ query }, session, parameters) => session.analyze(query, parameters),
  explain: async ({ query, mode }, session, parameters) =>
    textTable(['plan'], [[await session.explain(await session.analyze(query, parameters), mode)]]),
  ...tableHandlers,
  ...viewHandlers,
  ...databaseHandlers,
  ...alterHandlers,
  ...showHandlers,
  ...describeHandlers,
  ...settingHandlers,
};

/** Carries out a command at once, and gives what it prints: for most, no columns and no rows. A query is only analysed. */
export async function execute(session: SessionState, statement: Statement, parameters = NO_PARAMETERS): Promise<Relation> {
  const handler = handlers[statement.kind] as Handler<Statement> | undefined;
  if (!handler) throw unsupported(`The statement ${statement.kind}`);
  return (await session.driver.busy(async () => handler(statement, session, parameters))) ?? textTable([], []);
}
