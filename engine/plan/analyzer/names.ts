/** From names, and from `*`, to columns and their fields. */
import { bindCall } from '../../functions/registry.ts';
import type { Expression, Name, Resolved, Star } from '../../sql/syntax.ts';
import { type Attribute, type Expr, intLiteral, literal } from '../expressions.ts';
import { sqlTypeName, STRING } from '../types.ts';
import { literalLabel } from './constants.ts';
import type { Context, Labelled } from './context.ts';
import { analysisError, quotedName } from './errors.ts';
import { type Binding, hasQualifier, Scope, unresolvedColumn } from './scope.ts';

const literalSuffixes = new Map(
  Object.entries({ tinyint: 'Y', smallint: 'S', bigint: 'L', double: 'D', decimal: 'BD' }),
);

export interface Found extends Labelled {
  /** Absent for a field of a column. */
  readonly binding?: Binding | undefined;
  /** Set for a word that calls a function: it does not name its column. */
  readonly unnamed?: boolean;
}

export function findName(name: Name, { scopes, environment }: Context): Found | undefined {
  for (const scope of scopes) {
    const found = scope.find(name);
    if (!found) continue;

    const { binding, written, fields } = found;
    const origin = { dialect: environment, text: () => name.parts.join('.'), position: name.position };
    const expr = fields.reduce(
      (value, field) => bindCall('$extract', [value, literal(field, STRING)], origin),
      binding.expr,
    );
    const label = binding.variable
      ? 'namedlambdavariable()'
      : binding.lateral
        ? `lateralAliasReference(${written})`
        : written;
    return { expr, label: [label, ...fields].join('.'), binding: fields.length === 0 ? binding : undefined };
  }
  return undefined;
}

function findOuter(name: Name, { environment }: Context): Found | undefined {
  const { outer } = environment;
  const found = outer && findName(name, { environment, scopes: outer.scopes });
  if (!found) return undefined;
  const full = [...(found.binding?.qualifier ?? []), found.label].join('.');
  return { expr: outer.capture(found.expr, found.label), label: `outer(${full})` };
}

/** Spark names the column after the variable and its value, as SQL would spell that. */
function variableLabel({ parts }: Name, expr: Expr, { environment }: Context): string {
  const { type } = expr;
  const value = environment.constant(expr) ?? null;
  const plain = literalLabel(literal(value, type), environment.timeZone);
  const text =
    type.kind === 'string' ? `'${plain.replace(/['\\]/g, '\\$&')}'` : plain + (literalSuffixes.get(type.kind) ?? '');
  const spelt = value === null ? `CAST(NULL AS ${sqlTypeName(type)})` : text;
  return `variablereference(system.session.${parts.at(-1)?.toLowerCase() ?? ''}=${spelt})`;
}

export function resolveName(name: Name, context: Context): Found {
  const { scopes } = context;
  const found = findName(name, context) ?? findOuter(name, context);
  if (found) return found;

  const value = context.environment.variable?.(name.parts);
  if (value) return { expr: value, label: variableLabel(name, value, context) };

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

function findValue(parts: readonly string[], context: Context): Expr | undefined {
  return (findName({ kind: 'name', parts }, context) ?? findOuter({ kind: 'name', parts }, context))?.expr;
}

function outerColumns({ qualifier }: Star, { environment: { outer } }: Context): Binding[] | undefined {
  const columns = outer?.scopes[0]?.visible.filter((binding) => hasQualifier(binding, qualifier));
  if (!outer || !columns?.length) return undefined;
  return columns.map(({ name, expr }) => ({ name, expr: outer.capture(expr, name), qualifier: [] }));
}

function starColumns(star: Star, context: Context): Binding[] {
  const [scope] = context.scopes;
  if (star.qualifier.length === 0) return scope?.visible ?? [];

  const qualified = scope?.bindings.filter((binding) => hasQualifier(binding, star.qualifier)) ?? [];
  if (qualified.length === 0)
    return outerColumns(star, context) ?? structFields(findValue(star.qualifier, context), star);
  return [...qualified.filter(({ hidden }) => hidden), ...qualified.filter(({ hidden }) => !hidden)];
}

export function expandStar(star: Star, context: Context): Binding[] {
  const columns = starColumns(star, context);
  const scope = new Scope(columns);
  const dropped = (star.except ?? []).map((name) => {
    const found = scope.find(name);
    if (!found) throw unresolvedColumn(name, [scope]);
    resolveName(name, { ...context, scopes: [scope] });
    return {
      binding: found.binding,
      path: found.fields.map((field) => `${quotedName([field.toLowerCase()])}.`).join(''),
    };
  });
  if (dropped.some((a) => dropped.some((b) => a !== b && a.binding === b.binding && a.path.startsWith(b.path)))) {
    throw analysisError('EXCEPT_OVERLAPPING_COLUMNS', {}, { position: star.position });
  }

  return columns.flatMap((column) => {
    const paths = dropped.filter(({ binding }) => binding === column).map(({ path }) => path.slice(0, -1));
    if (paths.length === 0 || paths.includes('')) return paths.length === 0 ? [column] : [];
    const expr = bindCall('$drop_fields', [column.expr, ...paths.map((path) => literal(path, STRING))]);
    return [{ name: column.name, expr, qualifier: [] }];
  });
}

/** The name that an expression has of itself: an alias, a column's or a field's. */
export function ownName(syntax: Expression): string | undefined {
  if (syntax.kind === 'alias') return syntax.names.join();
  if (syntax.kind === 'name') return syntax.parts.at(-1);
  return syntax.kind === 'resolved' && syntax.expr.kind === 'column' ? syntax.expr.name : undefined;
}

/** In a select list, a column also keeps its name through a cast. */
export function implicitName(syntax: Expression): string | undefined {
  return ownName(syntax.kind === 'cast' ? syntax.operand : syntax);
}
