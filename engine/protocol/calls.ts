/** The calls that one end of a connection answers: each takes one plain value and gives one. */
export type Service<Self> = { [Method in keyof Self]: (parameters: never) => unknown };

export type ParametersOf<Call> = Call extends (parameters: infer Given) => unknown ? Given : never;
export type ResultOf<Call> = Call extends (parameters: never) => infer Result ? Awaited<Result> : never;

/** A service as its callers see it, which may be in another process. */
export type Calls<Remote> = {
  readonly [Method in keyof Remote]: (value: ParametersOf<Remote[Method]>) => Promise<ResultOf<Remote[Method]>>;
};

/** Each of its methods goes to `call`. It has no `then`, so that a promise can resolve to it. */
export function callsThrough<Remote>(call: (method: string, value: unknown) => Promise<unknown>): Calls<Remote> {
  const get = (_target: object, method: string) =>
    method === 'then' ? undefined : (value: unknown) => call(method, value);
  return new Proxy({}, { get }) as Calls<Remote>;
}

/** A service in this process, called as one in another would be. */
export function callsOf<Local extends Service<Local>>(service: Local): Calls<Local> {
  return callsThrough((method, value) => Promise.resolve().then(() => service[method as keyof Local](value as never)));
}
