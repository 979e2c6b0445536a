import type { DataType } from '../plan/types.ts';

type Fn = (...args: unknown[]) => unknown;

export interface Aggregation {
  readonly zero: unknown;
  readonly reduce: Fn;
  readonly merge: Fn;
  readonly finish?: Fn | undefined;
}

/**
 * What a call in a query runs. An aggregate is two calls around the kernel's own `collect_list`: `partial` gives serialized
 * states of the rows for which its first argument is true, and `finish` merges a group's list of them.
 */
export type Body =
  | { readonly kind: 'scalar' | 'arrow'; readonly fn: Fn }
  | { readonly kind: 'partial' | 'finish'; readonly aggregation: Aggregation };

let functions = 0;

/** A user's function, as plans refer to it. It never leaves the driver: its calls are taken out before stages are cut. */
export class UserFunction {
  readonly id = functions++;
  readonly name: string;
  readonly type: DataType;
  readonly body: Body;
  /** For an aggregate, whose `body` is `finish`. */
  readonly partial: UserFunction | undefined;

  constructor(name: string, type: DataType, body: Body) {
    this.name = name;
    this.type = type;
    this.body = body;
    this.partial =
      body.kind === 'finish' ? new UserFunction(name, { kind: 'binary' }, { ...body, kind: 'partial' }) : undefined;
  }

  toJSON(): string {
    return `${this.name}#${this.id}`;
  }
}
