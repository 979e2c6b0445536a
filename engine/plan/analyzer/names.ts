/** From names, and from `*`, to columns and their fields. */
import { unsupported } from '../../errors/error.ts';
import { bindCall } from '../../functions/registry.ts';
import type { Name, Resolved, Star } from '../../sql/syntax.ts';
import { type Attribute, type Expr, intLiteral, literal } from '../expressions.ts';
import { STRING } from '../types.ts';
import type { Context, Labelled } from './context.ts';
import { analysisError, quotedName } from './errors.ts';
import { type Binding, hasQualifier, Scope, unresolvedColumn } from './scope.ts';

const FUNCTION_WITHOUT_BRACKETS = /^(current_(date|time|timestamp|user)|session_user|grouping__id)$/i;

export interface Found extends Labelled {
  /** Absent for a field of a column. */
  readonly binding?: Binding | undefined;
}

export function findName(name: Name, scopes: Context['scopes']): Found | undefined {
  for (const scope of scopes) {
    const found = scope.find(name);
    if (!found) continue;

    const { binding, written, fields } = found;
    const origin = { text: () => name.parts.join('.'), position: name.position };
    const expr = fields.reduce(
      (value, field) => bindCall('$extract', [value, literal(field, STRING)], origin),
      binding.expr,
    );
    const label = binding.lateral ? `lateralAliasReference(${written})` : written;
    return { expr, label: [label, ...fields].join('.'), binding: fields.length === 0 ? binding : undefined };
  }
  return undefined;
}

export function resolveName(name: Name, { scopes }: Context): Found {
  const found = findName(name, scopes);
  if (found) return found;

  const written = name.parts.join('.');
  if (FUNCTION_WITHOUT_BRACKETS.test(written)) throw unsupported(`The function ${written}`, name.position);
  throw unresolvedColumn(name, scopes.slice(0, 1));
}

/** A column that was taken from a DataFrame, as it is in this place. */
export function resolveOwnColumn({ id, name }: Attribute, { position }: Resolved, { scopes }: Context): Found {
  const details = { name: quotedName([name]) };
  for (const scope of scopes) {
    if (scope.sharedIds.has(id)) throw analysisError('AMBIGUOUS_COLUMN_REFERENCE', details, { position });
    const binding = scope.bindings.find(({ expr }) => expr.kind === 'column' && expr.id === id);
    if (binding) return { expr: binding.expr, label: name, binding };
  }
  throw analysisError('MISSING_ATTRIBUTES.RESOLVED_ATTRIBUTE_MISSING_FROM_INPUT', details, { position });
}

function structFields(struct: Expr | undefined, { qualifier, position }: Star): Binding[] {
  if (struct?.type.kind !== 'struct') {
    throw analysisError('CANNOT_RESOLVE_STAR_EXPAND', { name: quotedName(qualifier) }, { position });
  }
  return struct.type.fields.map(({ name }, index) => ({
    name,
    expr: bindCall('$field', [struct, intLiteral(index)]),
    qualifier: [],
  }));
}

function starColumns(star: Star, { scopes }: Context): Binding[] {
  const [scope] = scopes;
  if (star.qualifier.length === 0) return scope?.visible ?? [];

  const qualified = scope?.bindings.filter((binding) => hasQualifier(binding, star.qualifier)) ?? [];
  if (qualified.length === 0)
    return structFields(findName({ kind: 'name', parts: star.qualifier }, scopes)?.expr, star);
  return [...qualified.filter(({ hidden }) => hidden), ...qualified.filter(({ hidden }) => !hidden)];
}

export function expandStar(star: Star, context: Context): Binding[] {
  const columns = starColumns(star, context);
  const within = { ...context, scopes: [new Scope(columns)] };
  const dropped = new Set(
    star.except?.map((name) => {
      const { binding } = resolveName(name, within);
      if (!binding)
        throw analysisError('UNSUPPORTED_EXPR_FOR_OPERATOR', { text: name.parts.join('.'), place: 'EXCEPT' });
      return binding;
    }),
  );
  return columns.filter((column) => !dropped.has(column));
}
