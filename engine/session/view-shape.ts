/** A view keeps the columns that it was made with, whatever has become of the tables beneath it. */
import { columnsFor } from '../catalog/declared.ts';
import type { ViewEntry } from '../catalog/entries.ts';
import { checkDistinct } from '../catalog/names.ts';
import { errorTable, present } from '../errors/error.ts';
import { quotedType } from '../functions/signatures.ts';
import { quotedName } from '../plan/analyzer/errors.ts';
import { columnsOf, type Relation, relationOf, visiblePlan } from '../plan/analyzer/relation.ts';
import { sameName } from '../plan/analyzer/scope.ts';
import { canCast, widerType } from '../plan/coercion.ts';
import { assign, type Attribute, cast, type Expr } from '../plan/expressions.ts';
import { project } from '../plan/nodes.ts';
import { type DataType, isNested, sameType } from '../plan/types.ts';
import { plainType } from '../sql/column-types.ts';
import type { Column, SchemaMode } from '../sql/statements.ts';

interface Retyped {
  view: string;
  name: string;
  from: string;
  to: string;
}

const retyped = (p: Retyped) => `Column ${p.name} of view ${p.view} is ${p.to}, but its query now gives ${p.from}.`;

const viewError = errorTable({
  INCOMPATIBLE_VIEW_SCHEMA_CHANGE: (p: { view: string; name: string }) =>
    `The query of view ${p.view} no longer gives column ${p.name} as it did. Create the view again.`,
  CANNOT_UP_CAST_DATATYPE: retyped,
  'DATATYPE_MISMATCH.CAST_WITHOUT_SUGGESTION': retyped,
});

function losesNothing(from: DataType, to: DataType): boolean {
  if (to.kind === 'string') return !isNested(from);
  const wider = from.kind !== 'string' && widerType(from, to);
  return Boolean(wider && sameType(wider, to));
}

function converted(column: Attribute, type: DataType, mode: SchemaMode, view: string): Expr {
  if (sameType(column.type, type) || mode.endsWith('EVOLUTION')) return column;
  const details = { view, name: quotedName([column.name]), from: quotedType(column.type), to: quotedType(type) };
  if (mode === 'BINDING' && !losesNothing(column.type, type)) throw viewError('CANNOT_UP_CAST_DATATYPE', details);
  if (!canCast(column.type, type)) throw viewError('DATATYPE_MISMATCH.CAST_WITHOUT_SUGGESTION', details);
  return cast(column, type);
}

/** The rows of the view's query, as the view's. Columns are matched by name, and those that share one in their order. */
export function shapedAsView(rows: Relation, { columns, queryColumns, schemaMode }: ViewEntry, view: string): Relation {
  if (schemaMode === 'EVOLUTION') {
    checkDistinct(columnsOf(rows).map(({ name }) => name));
    return rows;
  }

  const plan = visiblePlan(rows);
  const unused = Map.groupBy(plan.output, ({ name }) => name.toLowerCase());
  const changed = (name: string) => viewError('INCOMPATIBLE_VIEW_SCHEMA_CHANGE', { view, name: quotedName([name]) });

  const assignments = columns.map(({ name, type }, index) => {
    const queryName = present(queryColumns[index], 'column of the query');
    const column = unused.get(queryName.toLowerCase())?.shift();
    if (!column) throw changed(queryName);
    return assign(name, converted(column, plainType(type), schemaMode, view));
  });
  const ambiguous = queryColumns.find((name) => unused.get(name.toLowerCase())?.length);
  if (ambiguous !== undefined) throw changed(ambiguous);
  return relationOf(project(plan, assignments));
}

/** The columns that a view has now, given its rows. */
export function evolvedColumns({ columns, schemaMode }: ViewEntry, rows: Relation): Column[] {
  return columnsFor(visiblePlan(rows)).map((column) => {
    const comment = columns.find(({ name }) => sameName(name, column.name))?.comment;
    return schemaMode === 'EVOLUTION' ? column : { ...column, comment };
  });
}
