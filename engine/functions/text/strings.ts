import { unsupported } from '../../errors/error.ts';
import { intLiteral } from '../../plan/expressions.ts';
import { BINARY, BOOLEAN, INT, STRING } from '../../plan/types.ts';
import type { FunctionTable, ScalarFunction } from '../definition.ts';
import { expectType, simple } from '../signatures.ts';

const WHOLE_REST = 2 ** 31 - 1;

/** The kernel maps one character to one, which is right only for ASCII: the capital of ß is SS. */
function changeCase(name: 'upper' | 'lower', run: (text: string) => string): ScalarFunction {
  return simple({
    takes: [STRING],
    returns: STRING,
    sql: ([value], lowering) =>
      lowering.share([value], (text) => {
        const general = lowering.host({ name, parameters: [STRING], returns: STRING, run }, text);
        return `CASE WHEN strlen(${text}) = length(${text}) THEN ${name}(${text}) ELSE ${general} END`;
      }),
  });
}

function trimming(name: string): ScalarFunction {
  return simple({ takes: [STRING], returns: STRING, sql: ([text]) => `${name}(${text}, ' ')` });
}

function search(name: string): ScalarFunction {
  return simple({ takes: [STRING, STRING], returns: BOOLEAN, sql: ([text, part]) => `${name}(${text}, ${part})` });
}

const length: ScalarFunction = {
  kind: 'scalar',
  arity: [1, 1],
  bind: ([value], site) => ({ args: [expectType(value, [STRING, BINARY], site)], type: INT }),
  lower: ([value], { args: [arg] }) => `${arg?.type.kind === 'binary' ? 'octet_length' : 'length'}(${value})`,
};

const substring: ScalarFunction = {
  kind: 'scalar',
  arity: [2, 3],
  label: (args, name) => `${name}(${args[0]}, ${args[1]}, ${args.at(2) ?? WHOLE_REST})`,
  bind(args, site) {
    if (args[0].type.kind === 'binary') throw unsupported('substring of binary values');
    const bounds = [args[1], args.at(2) ?? intLiteral(WHOLE_REST)].map((bound) => expectType(bound, INT, site));
    return { args: [expectType(args[0], STRING, site), ...bounds], type: STRING };
  },
  lower([value, position, count], { args: [, from, size] }, lowering) {
    const usual = [from, size].every((bound) => bound?.kind === 'literal' && Number(bound.value) > 0);
    if (usual) return `substring(${value}, ${position}, ${count})`;

    return lowering.share([value, position, count], (text, at, wanted) => {
      const start = `CAST(CASE WHEN ${at} < 0 THEN length(${text}) + ${at} + 1 WHEN ${at} = 0 THEN 1 ELSE ${at} END AS BIGINT)`;
      const kept = `greatest(${start} + ${wanted} - greatest(${start}, 1), 0)`;
      return `CASE WHEN ${at} IS NOT NULL AND ${wanted} IS NOT NULL THEN substring(${text}, greatest(${start}, 1), ${kept}) END`;
    });
  },
};

export const strings: FunctionTable = {
  upper: changeCase('upper', (text) => text.toUpperCase()),
  lower: changeCase('lower', (text) => text.toLowerCase()),
  length,
  substring,
  substr: substring,
  trim: trimming('trim'),
  ltrim: trimming('ltrim'),
  rtrim: trimming('rtrim'),
  startswith: search('starts_with'),
  endswith: search('ends_with'),
  contains: search('contains'),
  replace: {
    kind: 'scalar',
    arity: [2, 3],
    label: (args) => `replace(${args[0]}, ${args[1]}, ${args.at(2) ?? ''})`,
    bind: (args, site) => ({ args: args.map((arg) => expectType(arg, STRING, site)), type: STRING }),
    lower: (args) => `replace(${args[0]}, ${args[1]}, ${args.at(2) ?? "''"})`,
  },
  instr: simple({ takes: [STRING, STRING], returns: INT, sql: ([text, part]) => `strpos(${text}, ${part})` }),
  concat: {
    kind: 'scalar',
    arity: [1, Infinity],
    bind(args, site) {
      if (args.some((arg) => arg.type.kind === 'array')) throw unsupported('concat of arrays');
      const type = args.every((arg) => arg.type.kind === 'binary') ? BINARY : STRING;
      return { args: args.map((arg) => expectType(arg, type, site)), type };
    },
    lower: (args) => `(${args.join(' || ')})`,
  },
};
