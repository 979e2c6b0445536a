/** What the catalog knows of a column beyond its plain type, followed through a plan. */
import type { Assignment } from '../plan/expressions.ts';
import type { Plan } from '../plan/nodes.ts';
import { nodesOf } from '../plan/traversal.ts';
import type { Field } from '../plan/types.ts';
import { plainType } from '../sql/column-types.ts';
import type { Column } from '../sql/statements.ts';

interface DeclaredField extends Field {
  readonly declared?: Column;
}

export function fieldsOf(columns: readonly Column[]): DeclaredField[] {
  return columns.map((declared) => ({ name: declared.name, type: plainType(declared.type), nullable: true, declared }));
}

function assignmentsOf(plan: Plan): readonly Assignment[] {
  if (plan.kind === 'union') {
    // As in Spark, the first side speaks for all.
    return plan.output.map((attribute, index) => ({ attribute, expr: plan.children[0]?.output[index] ?? attribute }));
  }
  return plan.kind === 'project' ? plan.columns : plan.kind === 'aggregate' ? plan.keys : [];
}

/** By id, the declarations of the columns that are a table's own, under whatever name. */
export function declarationsIn(plan: Plan): Map<number, Column> {
  const found = new Map<number, Column>();
  const note = (id: number | undefined, declared: Column | undefined) => {
    if (id !== undefined && declared) found.set(id, declared);
  };

  for (const node of nodesOf(plan).reverse()) {
    const fields: readonly DeclaredField[] = node.kind === 'scan' ? node.fields : [];
    for (const [index, { declared }] of fields.entries()) note(node.output[index]?.id, declared);
    for (const { attribute, expr } of assignmentsOf(node)) {
      if (expr.kind === 'column') note(attribute.id, found.get(expr.id));
    }
  }
  return found;
}

/** The columns of a table or a view that is to hold the plan's rows. */
export function columnsFor(plan: Plan): Column[] {
  const declarations = declarationsIn(plan);
  return plan.output.map(({ id, name, type }) => {
    const declared = declarations.get(id);
    return { name, type: declared?.type ?? type, comment: declared?.comment };
  });
}
