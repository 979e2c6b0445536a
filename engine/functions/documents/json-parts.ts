/** Parts of JSON documents, with no schema. A document that is malformed has none. */
import { intLiteral, literal } from '../../plan/expressions.ts';
import { type DataType, INT, STRING } from '../../plan/types.ts';
import { parseJson } from '../../values/json/parse.ts';
import { extractPath, parsePath } from '../../values/json/path.ts';
import { plainText } from '../../values/json/text.ts';
import type { Json } from '../../values/json/tree.ts';
import type { Value } from '../../values/value.ts';
import type { FunctionTable, Generator, Lowering, ScalarFunction } from '../definition.ts';
import { expectExactly, literalText } from '../signatures.ts';
import type { Sql } from '../sql-text.ts';
import { extractSql, isKernelPath, isStandard, mayRepeat, opensWith } from './kernel-json.ts';

const HIVE_SYNTAX = { allowSingleQuotes: true, allowUnquotedControlChars: true };

interface Part {
  readonly name: string;
  /** The document is the first argument. All are strings. */
  readonly count: number;
  readonly type: DataType;
  readonly run: (json: Json, selector: string) => Value | undefined;
  /** The same in the kernel for a standard document, if it can be had for this selector, which is known if it is constant. */
  readonly sql: (document: Sql, general: Sql, selector: string | undefined, lowering: Lowering) => Sql | undefined;
}

function part({ name, count, type, run, sql }: Part): ScalarFunction {
  const implementation = {
    name,
    parameters: new Array<DataType>(count).fill(STRING),
    returns: type,
    run(text: string, selector: string) {
      const json = parseJson(text, HIVE_SYNTAX);
      return json && run(json, selector);
    },
  };
  return {
    kind: 'scalar',
    arity: [count, count],
    bind: (args, site) => ({ args: args.map((arg) => expectExactly(arg, STRING, site)), type, nullable: true }),
    lower: ([text, ...selector], call, lowering) =>
      lowering.share([text], (document) => {
        const general = lowering.host(implementation, document, ...selector);
        const usual = sql(document, general, literalText(call.args[1]), lowering);
        if (usual === undefined) return general;
        return `CASE WHEN ${isStandard(document)} THEN ${usual} WHEN ${document} IS NOT NULL THEN ${general} END`;
      }),
  };
}

const jsonTuple: Generator = {
  kind: 'generator',
  arity: [2, Infinity],
  generate(args, site) {
    if (args.some(({ type }) => type.kind !== 'string')) {
      throw site.mismatch('NON_STRING_TYPE', 'all of its arguments must be strings');
    }
    const [document, ...keys] = args;
    const fields = keys.flatMap((key, at) => [literal(`c${at}`, STRING), site.call('$json_field', document, key)]);
    return {
      array: site.call('array', site.call('named_struct', ...fields)),
      columns: (row) => keys.map((_key, at) => ({ name: `c${at}`, expr: site.call('$field', row, intLiteral(at)) })),
    };
  },
};

export const jsonParts: FunctionTable = {
  get_json_object: part({
    name: 'get_json_object',
    count: 2,
    type: STRING,
    run(json, text) {
      const path = parsePath(text);
      return path && extractPath(json, path);
    },
    sql(document, general, text, lowering) {
      const path = parsePath(text ?? '');
      return path && isKernelPath(path) ? extractSql(document, path, general, lowering) : undefined;
    },
  }),
  json_tuple: jsonTuple,
  /** Of the entries with one key, `json_tuple` takes the last, where `get_json_object` takes the first. */
  $json_field: part({
    name: 'json_tuple',
    count: 2,
    type: STRING,
    run(json, key) {
      const entries = json.kind === 'object' ? json.entries : [];
      const [, value] = entries.findLast(([name, { kind }]) => name === key && kind !== 'null') ?? [];
      return value && plainText(value);
    },
    sql: (document, general, key, lowering) =>
      key !== undefined && isKernelPath([key])
        ? `CASE WHEN ${mayRepeat(document, [key])} THEN ${general} ELSE ${extractSql(document, [key], general, lowering)} END`
        : undefined,
  }),
  json_array_length: part({
    name: 'json_array_length',
    count: 1,
    type: INT,
    run: (json) => (json.kind === 'array' ? json.elements.length : null),
    sql: (document) => `CASE WHEN ${opensWith(document, '[')} THEN json_array_length(${document}) END`,
  }),
  json_object_keys: part({
    name: 'json_object_keys',
    count: 1,
    type: { kind: 'array', element: STRING },
    run: (json) => (json.kind === 'object' ? json.entries.map(([key]) => key) : null),
    sql: (document) => `CASE WHEN ${opensWith(document, '{')} THEN json_keys(${document}) END`,
  }),
};
