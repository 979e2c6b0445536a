/** Functions that make rows. Each says which array holds them; the planner does the rest. */
import { cast, type Expr, intLiteral, lambda, literal } from '../../plan/expressions.ts';
import { INT, sameType, STRING, VOID } from '../../plan/types.ts';
import type { CallSite, FunctionTable, Generation, Generator } from '../definition.ts';
import { expectConstant, quotedType, wrongType } from '../signatures.ts';
import { elementOf } from './arguments.ts';

type Generate = (input: Expr, site: CallSite) => Generation;

const MAX_STACKED_ROWS = 10_000;

function fieldsOf(struct: Expr, site: CallSite): ReturnType<Generation['columns']> {
  const fields = struct.type.kind === 'struct' ? struct.type.fields : [];
  return fields.map(({ name }, index) => ({ name, expr: site.call('$field', struct, intLiteral(index)) }));
}

const inline: Generate = (array, site) => {
  if (array.type.kind !== 'array' || array.type.element.kind !== 'struct') {
    throw wrongType(array, '"ARRAY<STRUCT>"', site);
  }
  return { array, columns: (element) => fieldsOf(element, site) };
};

const explode: Generate = (collection, site) => {
  if (collection.type.kind === 'map') return inline(site.call('map_entries', collection), site);
  if (collection.type.kind !== 'array') throw wrongType(collection, '"ARRAY" or "MAP"', site);
  return { array: collection, columns: (expr) => [{ name: 'col', expr }] };
};

const posexplode: Generate = (collection, site) => {
  const plain = explode(collection, site);
  const numbered = lambda([elementOf(plain.array), INT], (element, position) => {
    const columns = [{ name: 'pos', expr: position }, ...plain.columns(element)];
    return site.call('named_struct', ...columns.flatMap(({ name, expr }) => [literal(name, STRING), expr]));
  });
  return inline(site.call('transform', plain.array, numbered), site);
};

function generator(parameter: string, generate: Generate, outer: boolean): Generator {
  return {
    kind: 'generator',
    arity: [1, 1],
    parameterNames: [parameter],
    generate: ([input], site) => ({ ...generate(input, site), outer }),
  };
}

function rowCount(count: Expr, site: CallSite): number {
  if (count.type.kind !== 'int') throw wrongType(count, '"INT"', site);
  const rows = expectConstant(count, 'the number of rows', site);
  if (Number(rows) < 1 || Number(rows) > MAX_STACKED_ROWS) {
    throw site.mismatch('VALUE_OUT_OF_RANGE', `the number of rows must be from 1 to ${MAX_STACKED_ROWS}`);
  }
  return Number(rows);
}

/** Nothing is widened here: only a bare NULL takes the type of its column. */
function stackedType(cells: readonly Expr[], column: number, site: CallSite) {
  const [type = VOID, ...others] = cells.map((cell) => cell.type).filter(({ kind }) => kind !== 'void');
  const other = others.find((candidate) => !sameType(candidate, type));
  if (!other) return type;
  throw site.mismatch(
    'STACK_COLUMN_DIFF_TYPES',
    `column ${column} has both ${quotedType(type)} and ${quotedType(other)}`,
  );
}

const stack: Generator = {
  kind: 'generator',
  arity: [2, Infinity],
  generate([count, ...cells], site) {
    const rows = rowCount(count, site);
    const width = Math.ceil(cells.length / rows);
    const types = Array.from({ length: width }, (_unused, column) => {
      const inColumn = cells.filter((_cell, index) => index % width === column);
      return stackedType(inColumn, column, site);
    });

    const structs = Array.from({ length: rows }, (_unused, row) => {
      const fields = types.flatMap((type, column) => {
        const cell = cast(cells[row * width + column] ?? literal(null, type), type);
        return [literal(`col${column}`, STRING), cell];
      });
      return site.call('named_struct', ...fields);
    });
    return inline(site.call('array', ...structs), site);
  },
};

export const generators: FunctionTable = {
  explode: generator('collection', explode, false),
  explode_outer: generator('collection', explode, true),
  posexplode: generator('collection', posexplode, false),
  posexplode_outer: generator('collection', posexplode, true),
  inline: generator('input', inline, false),
  inline_outer: generator('input', inline, true),
  stack,
};
