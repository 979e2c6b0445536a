import { invalidArgument } from '../errors/arguments.ts';
import { findFunction } from '../functions/registry.ts';
import type { SessionState } from '../session/state.ts';
import { UserFunction } from '../udf/body.ts';
import { callable, definition, type RowFunction, udf, type UserDefinedFunction } from './functions/user-defined.ts';

/** What `spark.udf` gives. */
export class UdfRegistration {
  readonly #session: SessionState;

  constructor(session: SessionState) {
    this.#session = session;
  }

  /** Lets this session's SQL call a function by a name. One that has the name already is replaced, unless it is built in. */
  register(name: string, fn: UserDefinedFunction): UserDefinedFunction;
  register(name: string, fn: RowFunction, returnType?: string): UserDefinedFunction;
  register(name: string, fn: UserDefinedFunction | RowFunction, returnType?: string): UserDefinedFunction {
    const key = name.toLowerCase();
    if (findFunction(key)) throw invalidArgument(`\`${name}\` is a built-in function. Give yours another name.`);
    const isDefined = typeof fn === 'function' && definition in fn;
    if (isDefined && returnType !== undefined) throw invalidArgument(`\`${name}\` has its return type already.`);

    const { type, body } = (isDefined ? fn : udf(fn, returnType))[definition];
    const user = new UserFunction(name, type, body);
    this.#session.functions.set(key, user);
    return callable(user);
  }
}
