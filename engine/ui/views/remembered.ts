import type { Subject } from './subject.ts';

/** Keeps what was worked out of a part of the state until the next event. It must not depend on the time. */
export function untilChanged<Part extends object, Value>(
  workOut: (subject: Subject, part: Part) => Value,
): (subject: Subject, part: Part) => Value {
  const latest = new WeakMap<Part, { revision: number; value: Value }>();

  return (subject, part) => {
    const { revision } = subject.state;
    const known = latest.get(part);
    if (known?.revision === revision) return known.value;

    const value = workOut(subject, part);
    latest.set(part, { revision, value });
    return value;
  };
}
