import { locationOf, type View } from '../catalog/catalog.ts';
import { declaredSettings } from '../config/settings.ts';
import { unsupported } from '../errors/error.ts';
import {
  aliased,
  columnsOf,
  type Environment,
  type Relation,
  relationOf,
  visiblePlan,
} from '../plan/analyzer/relation.ts';
import { literal, newAttribute } from '../plan/expressions.ts';
import { STRING, typeName } from '../plan/types.ts';
import type { CreateView, Statement } from '../sql/statements.ts';
import type { SessionState } from './state.ts';
import { insert, save } from './write.ts';

function textTable(names: readonly string[], rows: readonly (readonly (string | null)[])[]): Relation {
  return relationOf({
    kind: 'values',
    output: names.map((name) => newAttribute({ name, type: STRING, nullable: true })),
    rows: rows.map((row) => row.map((text) => literal(text, STRING))),
  });
}

/** What a command that gives nothing gives: no columns and no rows. */
function nothing(): Relation {
  return textTable([], []);
}

async function viewOf(
  session: SessionState,
  statement: CreateView,
  parameters: Environment['parameters'],
): Promise<View> {
  const { definition, columns, position } = statement;
  if (definition.kind === 'query')
    return { relation: aliased(await session.analyze(definition.query, parameters), [], columns) };
  if (columns) throw unsupported('A list of columns with USING', position);

  // It is opened now as well, so that a mistake shows at this statement.
  const location = locationOf(definition.format, definition.options);
  const fields = columnsOf(await session.driver.busy(() => session.catalog.open(location, session.settings)));
  return { location, schema: location.format === 'csv' ? fields : undefined };
}

function set(session: SessionState, key: string, value: string | undefined): Relation {
  if (value !== undefined) session.configure({ [key]: value });
  const text = session.settings.text(key) ?? '<undefined>';
  return textTable(['key', 'value'], [[key, declaredSettings.get(key)?.secret ? '*********(redacted)' : text]]);
}

/** Carries out a command at once, and gives what it prints. A query is only analysed. */
export async function execute(
  session: SessionState,
  statement: Statement,
  parameters: Environment['parameters'] = new Map(),
): Promise<Relation> {
  switch (statement.kind) {
    case 'query':
      return session.analyze(statement.query, parameters);
    case 'insert':
      await insert(session, await session.analyze(statement.query, parameters), statement);
      return nothing();
    case 'insert-directory': {
      const plan = visiblePlan(await session.analyze(statement.query, parameters));
      await save(session, plan, locationOf(statement.format, statement.options, [statement.path]), 'overwrite');
      return nothing();
    }
    case 'create-view':
      session.catalog.createView(statement.name, await viewOf(session, statement, parameters), statement.replace);
      return nothing();
    case 'drop-view':
      session.catalog.dropView(
        { kind: 'table', name: [statement.name], position: statement.position },
        statement.ifExists,
      );
      return nothing();
    case 'describe': {
      const columns = columnsOf(await session.analyze(statement.query, parameters));
      return textTable(
        ['col_name', 'data_type', 'comment'],
        columns.map(({ name, type }) => [name, typeName(type), null]),
      );
    }
    case 'explain':
      return textTable(['plan'], [[await session.explain(await session.analyze(statement.query, parameters))]]);
    case 'set':
      return set(session, statement.key, statement.value);
  }
}
