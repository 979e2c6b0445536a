type Fn = (...args: unknown[]) => unknown;

export interface Aggregation {
  readonly zero: unknown;
  readonly reduce: Fn;
  readonly merge: Fn;
  readonly finish?: Fn | undefined;
}

/**
 * What a call in a query runs. An aggregate is two calls around the kernel's own `collect_list`: `partial` gives serialized
 * states, and `finish` merges a group's list of them.
 */
export type Body =
  | { readonly kind: 'scalar' | 'arrow'; readonly fn: Fn }
  | { readonly kind: 'partial' | 'finish'; readonly aggregation: Aggregation };
