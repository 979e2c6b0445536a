/** Functions whose work is done in the host. An aggregate gathers a task's values in the kernel, and folds them there. */
import { type AggregateCall, type Call, type Expr, literal } from '../../plan/expressions.ts';
import { arrayOf } from '../../plan/types.ts';
import type { AggregateFunction, Args, HostFunction, ScalarFunction, Split } from '../definition.ts';
import { structSql } from '../sql-text.ts';
import { distinctValues, partHas, presentValues } from './building.ts';
import { structType } from './building.ts';

type Described<Definition extends ScalarFunction | AggregateFunction> = Pick<Definition, 'arity' | 'bind' | 'label'>;

interface Fold extends Described<AggregateFunction>, Pick<AggregateFunction, 'merge'> {
  /**
   * What `run` is given first: the values that are not NULL (the default), each of those once, all values, or the pairs of
   * the first two arguments that have no NULL. The other arguments are constants, and follow.
   */
  readonly gathers?: 'distinct' | 'all' | 'pairs';
  /** It may depend on the call's name and types, and on nothing else. */
  readonly run: (call: AggregateCall) => HostFunction['run'];
}

export function folding({ gathers, run, ...definition }: Fold): AggregateFunction {
  return {
    kind: 'aggregate',
    holdsValues: true,
    ...definition,
    lower(args, call, lowering) {
      const [[first, second], types] = [args, call.args.map(({ type }) => type)];
      const columns = gathers === 'pairs' ? 2 : 1;
      const gathered = {
        present: () => presentValues(first, lowering),
        distinct: () => distinctValues(first, call, lowering),
        all: () => `coalesce(${lowering.aggregate('list', first)}, [])`,
        pairs: () => {
          const complete = `${first} IS NOT NULL AND ${second} IS NOT NULL`;
          return `coalesce(${lowering.aggregateWhere(complete, 'list', structSql([first, second]))}, [])`;
        },
      }[gathers ?? 'present']();

      const [key = call.type, value = key] = types;
      const parameters = [arrayOf(columns === 2 ? structType({ key, value }) : key), ...types.slice(columns)];
      const constants = args.slice(columns);
      return lowering.host({ name: call.name, parameters, returns: call.type, run: run(call) }, gathered, ...constants);
    },
  };
}

/** Each task's result goes to the aggregate `name`, with the constants that `others` picks. */
export function mergedBy(name: string, others: (args: Args<Expr>) => readonly Expr[] = (args) => args.slice(1)) {
  return (args: Args<Expr>, split: Split, call: AggregateCall): Expr =>
    split.call(name, split.partial(call.name, ...args), ...others(args));
}

/** For an aggregate of such values as it gives. A task that had none has no say, whatever it gives over no rows. */
export function mergedByItself(args: Args<Expr>, split: Split, call: AggregateCall): Expr {
  const hadRows = partHas(split.call('isnotnull', args[0]), split);
  const partial = split.call('if', hadRows, split.partial(call.name, ...args), literal(null, call.type));
  return split.call(call.name, partial, ...args.slice(1));
}

interface Hosted extends Described<ScalarFunction> {
  /** It may depend on the call's name and types, and on nothing else. */
  readonly run: (call: Call) => HostFunction['run'];
}

export function hosted({ run, ...definition }: Hosted): ScalarFunction {
  return {
    kind: 'scalar',
    ...definition,
    lower(args, call, lowering) {
      const parameters = call.args.map(({ type }) => type);
      return lowering.host({ name: call.name, parameters, returns: call.type, run: run(call) }, ...args);
    },
  };
}
