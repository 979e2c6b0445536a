import type { Relation } from '../plan/analyzer/relation.ts';
import { textOfStatement } from '../sql/parse.ts';
import type { Statement } from '../sql/statements.ts';
import { NO_PARAMETERS } from './analysis.ts';
import { alterHandlers } from './commands/alter.ts';
import { analyzeHandlers } from './commands/analyze.ts';
import { cacheHandlers } from './commands/caching.ts';
import { databaseHandlers } from './commands/databases.ts';
import { describeHandlers } from './commands/describe.ts';
import { dynamicHandlers } from './commands/dynamic.ts';
import type { AllHandlers, Handler } from './commands/handlers.ts';
import { partitionHandlers } from './commands/partitions.ts';
import { settingHandlers } from './commands/settings.ts';
import { showHandlers } from './commands/show.ts';
import { tableHandlers } from './commands/tables.ts';
import { variableHandlers } from './commands/variables.ts';
import { viewHandlers } from './commands/views.ts';
import { textTable } from './results.ts';
import { ringHandler } from './rings/route.ts';
import type { SessionState } from './state.ts';
import { rememberText } from './statement-text.ts';

const handlers: AllHandlers = {
  query: ({ query }, session, parameters) => session.analyze(query, parameters),
  explain: async ({ query, mode }, session, parameters) =>
    textTable(['plan'], [[await session.explain(await session.analyze(query, parameters), mode)]]),
  ...tableHandlers,
  ...partitionHandlers,
  ...viewHandlers,
  ...cacheHandlers,
  ...databaseHandlers,
  ...alterHandlers,
  ...showHandlers,
  ...describeHandlers,
  ...analyzeHandlers,
  ...settingHandlers,
  ...variableHandlers,
  ...dynamicHandlers(execute),
};

/** Carries out a command at once, and gives what it prints: for most, no columns and no rows. A query is only analysed. */
export async function execute(
  session: SessionState,
  statement: Statement,
  parameters = NO_PARAMETERS,
): Promise<Relation> {
  const handler = ringHandler(statement, session) ?? (handlers[statement.kind] as Handler<Statement>);
  const [{ driver }, text] = [session, textOfStatement(statement)];
  const run = () => driver.busy(async () => handler(statement, session, parameters));

  const result = (await driver.scopes.forStatement(text, run)) ?? textTable([], []);
  if (text !== undefined) rememberText(result.plan, text);
  return result;
}
