/** The kernel's lists and lambdas. Positions count from 1 here, as the kernel's do. */
import { containsType, type DataType, isFloating, sameType } from '../../plan/types.ts';
import type { Lowering } from '../definition.ts';
import { fieldSql, once, raise, type Sql, structSql, typed, unlessNull } from '../sql-text.ts';

/** The kernel holds an array whole in memory, so one that a number in the data can make any length has a limit. */
export const MAX_GENERATED_ELEMENTS = 50_000_000;

/** Up to this length, searching a list for each of its elements is quicker than sorting it. */
const LONGEST_SEARCHED_LIST = 500;

type Body = (element: Sql, position: Sql) => Sql;

export function lambdaSql(lowering: Lowering, body: Body): Sql {
  const [element, position] = [lowering.variable(), lowering.variable()];
  const sql = body(element, position);
  return `lambda ${new RegExp(`\\b${position}\\b`).test(sql) ? `${element}, ${position}` : element}: ${sql}`;
}

export function transformed(list: Sql, lowering: Lowering, body: Body): Sql {
  return `list_transform(${list}, ${lambdaSql(lowering, body)})`;
}

export function filtered(list: Sql, lowering: Lowering, body: Body): Sql {
  return `list_filter(${list}, ${lambdaSql(lowering, body)})`;
}

export function at(list: Sql, position: Sql): Sql {
  return `list_extract(${list}, ${position})`;
}

export function hasNull(list: Sql): Sql {
  return `(list_position(${list}, NULL) IS NOT NULL)`;
}

/** A branch of a CASE that refuses to make an array of this length if it is over the limit. */
export function whenTooLong(length: Sql, subclass: 'PARAMETER' | 'FUNCTION'): Sql {
  const message = `Cannot make an array of {} elements: the limit is ${MAX_GENERATED_ELEMENTS}.`;
  const refusal = raise(`COLLECTION_SIZE_LIMIT_EXCEEDED.${subclass}`, message, length);
  return `WHEN ${length} > ${MAX_GENERATED_ELEMENTS} THEN ${refusal}`;
}

interface Fold {
  readonly initial: Sql;
  readonly stateType: DataType;
  readonly elementType: DataType;
  readonly step: (state: Sql, element: Sql) => Sql;
}

function reduced(initial: Sql, list: Sql, lowering: Lowering, step: Fold['step']): Sql {
  const [state, element] = [lowering.variable(), lowering.variable()];
  return `list_reduce([${initial}] || ${list}, lambda ${state}, ${element}: ${step(state, element)})`;
}

/** The kernel's fold has one type for the state and the elements. Where they differ, each goes in a pair with room for both. */
export function folded(list: Sql, lowering: Lowering, { initial, stateType, elementType, step }: Fold): Sql {
  if (sameType(stateType, elementType)) return reduced(typed(initial, stateType), list, lowering, step);

  const asState = (state: Sql) => structSql([typed(state, stateType), typed('NULL', elementType)]);
  const pairs = transformed(list, lowering, (element) => structSql([typed('NULL', stateType), element]));
  const next = (left: Sql, right: Sql) => asState(step(fieldSql(left, 0), fieldSql(right, 1)));
  return fieldSql(reduced(asState(initial), pairs, lowering, next), 0);
}

/** With every -0.0 turned into 0.0, which is what adding zero does. */
export function withPlainZeros(value: Sql, type: DataType, lowering: Lowering): Sql {
  if (!containsType(type, isFloating)) return value;
  if (type.kind === 'array')
    return transformed(value, lowering, (part) => withPlainZeros(part, type.element, lowering));
  if (type.kind !== 'struct') return `(${value} + ${typed('0', type)})`;

  return lowering.share([value], (struct) => {
    const fields = type.fields.map((field, index) => withPlainZeros(fieldSql(struct, index), field.type, lowering));
    return unlessNull([struct], structSql(fields));
  });
}

/** The positions, in order, of the elements that equal none before them. */
function firstPositions(list: Sql, lowering: Lowering): Sql {
  const numbered = transformed(list, lowering, (element, position) => structSql([element, position]));
  return once(`list_sort(${numbered})`, lowering, (sorted) => {
    const firsts = filtered(sorted, lowering, (pair, rank) => {
      const previous = fieldSql(at(sorted, `${rank} - 1`), 0);
      return `${rank} = 1 OR ${fieldSql(pair, 0)} IS DISTINCT FROM ${previous}`;
    });
    return `list_sort(${transformed(firsts, lowering, (pair) => fieldSql(pair, 1))})`;
  });
}

/** The elements without repeats, in order, leaving out those that are also among the first `skipped`. NULL equals NULL. */
export function distinctElements(elements: Sql, lowering: Lowering, skipped: Sql = '0'): Sql {
  return once(elements, lowering, (list) => {
    const isFirst = (element: Sql, position: Sql) =>
      `${position} > ${skipped} AND list_position(${list}, ${element}) = ${position}`;
    const kept = filtered(firstPositions(list, lowering), lowering, (position) => `${position} > ${skipped}`);
    return `CASE WHEN len(${list}) > ${LONGEST_SEARCHED_LIST} THEN list_select(${list}, ${kept})
      ELSE ${filtered(list, lowering, isFirst)} END`;
  });
}
