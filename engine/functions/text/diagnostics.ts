/** Failing on purpose, and asking about the query and its session. */
import { userInfo } from 'node:os';

import { literal } from '../../plan/expressions.ts';
import { BOOLEAN, STRING, typeName, VOID } from '../../plan/types.ts';
import type { FunctionTable, Macro } from '../definition.ts';
import { expectType, macro, simple } from '../signatures.ts';
import { raise } from '../sql-text.ts';
import { stringLiteral } from './forms.ts';

/** The release of Spark whose answers Ringside gives. Programs compare it to choose what SQL to send. */
const SPARK_VERSION = '4.3.0';

function userName(): string {
  try {
    return process.env.SPARK_USER ?? userInfo().username;
  } catch {
    // A container can run as a number that has no name.
    return String(process.getuid?.());
  }
}

const user = macro(0, () => stringLiteral(userName()));

const assertTrue: Macro = {
  kind: 'macro',
  arity: [1, 2],
  label: (args) => `assert_true(${args[0]}, ${args.at(1) ?? `'${args[0]}' is not true!`})`,
  expand(args, site) {
    const failure = site.call(
      'raise_error',
      args.at(1) ?? stringLiteral('The condition of assert_true does not hold.'),
    );
    return site.call('if', expectType(args[0], BOOLEAN, site), literal(null, VOID), failure);
  },
};

export const diagnostics: FunctionTable = {
  typeof: macro(1, ([{ type }]) => stringLiteral(typeName(type))),
  version: macro(0, () => stringLiteral(`${SPARK_VERSION} ringside`)),
  current_user: user,
  session_user: user,
  user,

  assert_true: assertTrue,
  raise_error: simple({
    takes: [STRING],
    returns: VOID,
    nullable: true,
    label: ([message]) => `raise_error(USER_RAISED_EXCEPTION, map(errorMessage, ${message}))`,
    sql: ([message]) => raise('USER_RAISED_EXCEPTION', '{}', `coalesce(${message}, 'null')`),
  }),
};
