/** A request that gets no page, and why. */
export class Refusal extends Error {
  readonly status: 400 | 401 | 403 | 404 | 422;

  constructor(status: Refusal['status'], message: string) {
    super(message);
    this.status = status;
  }
}

export function found<Value>(value: Value | undefined, what: string): Value {
  if (value === undefined) throw new Refusal(404, `There is no ${what}.`);
  return value;
}
