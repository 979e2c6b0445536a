/** The arguments that functions of documents share: text, a schema, and a map of options. */
import { type Call, type Expr, literal } from '../../plan/expressions.ts';
import { type DataType, STRING } from '../../plan/types.ts';
import type { GivenOptions } from '../../values/documents/options.ts';
import type { CallSite, FunctionTable, HostFunction, Lowering, ScalarFunction } from '../definition.ts';
import { expectExactly, literalText, sessionType } from '../signatures.ts';
import { parseSchema } from './schema-text.ts';

export const NO_OPTIONS = '{}';

export function expectSchema(arg: Expr, site: CallSite): DataType {
  const text = arg.type.kind === 'string' ? site.constant(arg) : undefined;
  if (typeof text === 'string') return sessionType(parseSchema(text), site);
  throw site.error('INVALID_SCHEMA.NON_STRING_LITERAL', 'the schema must be a constant string');
}

/** The options as one literal, which is how they reach lowering. */
export function expectOptions(arg: Expr | undefined, site: CallSite): Expr {
  if (!arg) return literal(NO_OPTIONS, STRING);

  const { type } = arg;
  const entries =
    type.kind === 'map' ? (site.constant(arg) as [string, string | null][] | null | undefined) : undefined;
  if (type.kind !== 'map' || !entries) {
    throw site.error('INVALID_OPTIONS.NON_MAP_FUNCTION', 'the options must be a call to map() with constants');
  }
  if (type.key.kind !== 'string' || type.value.kind !== 'string' || entries.some(([, value]) => value === null)) {
    throw site.error('INVALID_OPTIONS.NON_STRING_TYPE', 'the names and the values of the options must be strings');
  }
  return literal(JSON.stringify(Object.fromEntries(entries)), STRING);
}

/** Reads what `expectOptions` made. The session's zone comes first, so that the option overrides it. */
export function givenOptions(packed: Expr | undefined, { timeZone }: CallSite | Lowering): GivenOptions {
  return { timeZone, ...(JSON.parse(literalText(packed) ?? NO_OPTIONS) as GivenOptions) };
}

/** The name of a host function whose work depends on the call's second argument, a literal. */
export function hostName({ name, args }: Call): string {
  return `${name} ${literalText(args[1]) ?? ''}`;
}

/** The row for a function with fixed types that JavaScript computes. */
export function inHost(
  name: string,
  parameters: DataType[],
  returns: DataType,
  run: HostFunction['run'],
): FunctionTable {
  const definition: ScalarFunction = {
    kind: 'scalar',
    arity: [parameters.length, parameters.length],
    bind: (args, site) => ({
      args: args.map((arg, index) => expectExactly(arg, parameters[index] ?? arg.type, site)),
      type: returns,
      nullable: true,
    }),
    lower: (args, _call, lowering) => lowering.host({ name, parameters, returns, run }, ...args),
  };
  return { [name]: definition };
}
