/** The DataFrame API's `withField` and `dropFields`. A name with dots is the path to a field of a nested struct. */
import { type Expr, intLiteral, literal } from '../../plan/expressions.ts';
import { STRING } from '../../plan/types.ts';
import type { CallSite, FunctionTable } from '../definition.ts';
import { wrongType } from '../signatures.ts';
import { naming } from './binding.ts';
import { hasName } from './extraction.ts';

interface NamedValue {
  readonly name: string;
  readonly value: Expr;
}

type Path = readonly [string, ...string[]];

const PART = /`((?:[^`]|``)*)`|[^.`]+/g;

function pathOf(arg: Expr, site: CallSite): Path {
  const text = arg.type.kind === 'string' ? site.constant(arg) : undefined;
  if (typeof text !== 'string') throw wrongType(arg, 'the name of a field', site);

  const parts = [...text.matchAll(PART)];
  if (parts.map(([written]) => written).join('.') !== text) {
    throw site.error('INVALID_ATTRIBUTE_NAME_SYNTAX', `"${text}" is not a name, or names with dots between them`);
  }
  const [first = '', ...rest] = parts.map((part) => part.at(1)?.replaceAll('``', '`') ?? part[0]);
  return [first, ...rest];
}

/** The fields with every one of this name replaced, or else with a new one at the end. With no value, they are dropped. */
function edited(fields: readonly NamedValue[], name: string, value: Expr | undefined): NamedValue[] {
  const replacement = value ? [{ name, value }] : [];
  if (!fields.some((field) => hasName(field, name))) return [...fields, ...replacement];
  return fields.flatMap((field) => (hasName(field, name) ? replacement : [field]));
}

function updated(given: Expr, [name, ...deeper]: Path, value: Expr | undefined, site: CallSite): Expr {
  const { type } = given;
  if (type.kind !== 'struct') throw wrongType(given, '"STRUCT"', site);

  return naming(given, site, (struct) => {
    const [next, ...rest] = deeper;
    const inner = () => site.call('$extract', struct, literal(name, STRING));
    const present = { ...struct, nullable: false };
    const fields = edited(
      type.fields.map((field, index) => ({ name: field.name, value: site.call('$field', present, intLiteral(index)) })),
      name,
      next === undefined ? value : updated(inner(), [next, ...rest], value, site),
    );
    if (fields.length === 0) throw site.mismatch('CANNOT_DROP_ALL_FIELDS', 'a struct must keep at least one field');

    const result = site.call('named_struct', ...fields.flatMap((field) => [literal(field.name, STRING), field.value]));
    return struct.nullable ? site.call('$case', site.call('isnotnull', struct), result) : result;
  });
}

/** Spark lists the changes to one struct side by side, and nests those to a struct within it. */
function updateLabel(struct: string, [name, ...deeper]: Path, change: string): string {
  const [next, ...rest] = deeper;
  const own = next === undefined ? change : `WithField(${updateLabel(`${struct}.${name}`, [next, ...rest], change)})`;
  return /^update_fields\(.*\)$/s.test(struct) ? `${struct.slice(0, -1)}, ${own})` : `update_fields(${struct}, ${own})`;
}

export const structUpdates: FunctionTable = {
  $with_field: {
    kind: 'macro',
    arity: [3, 3],
    label: ([struct, , value], _name, [, path], site) => updateLabel(struct, pathOf(path, site), `WithField(${value})`),
    expand: ([struct, path, value], site) => updated(struct, pathOf(path, site), value, site),
  },
  $drop_fields: {
    kind: 'macro',
    arity: [2, Infinity],
    label: ([struct], _name, [, ...paths], site) =>
      paths.reduce((label, path) => updateLabel(label, pathOf(path, site), 'dropfield()'), struct),
    expand: ([struct, ...paths], site) =>
      paths.reduce((result, path) => updated(result, pathOf(path, site), undefined, site), struct),
  },
};
