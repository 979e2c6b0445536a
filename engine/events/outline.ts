import type { EventOf, Operator } from './events.ts';

/** What a stage does, for people. */
export type Outline = Pick<EventOf<'stage-submitted'>, 'name' | 'engine' | 'sink' | 'operators' | 'adaptations'>;

/** An operator whose inputs are looked at only if there is room for them. */
export interface Sketch {
  /** Two sketches of the same thing are one operator. */
  readonly of: object;
  draw(): Omit<Operator, 'children'> & { readonly below: readonly Sketch[] };
}

const MOST_OPERATORS = 200;

/** Those nearest to the root, and one that stands for any others. */
export function operatorsOf(root: Sketch): Operator[] {
  const [waiting, places] = [[root], new Map([[root.of, 0]])];
  let isCut = false as boolean;
  const placeOf = (sketch: Sketch): number => {
    if (!places.has(sketch.of) && waiting.length < MOST_OPERATORS) places.set(sketch.of, waiting.push(sketch) - 1);
    isCut ||= !places.has(sketch.of);
    return places.get(sketch.of) ?? MOST_OPERATORS;
  };

  const operators: Operator[] = [];
  for (const sketch of waiting) {
    const { below, ...operator } = sketch.draw();
    operators.push({ ...operator, children: [...new Set(below.map(placeOf))] });
  }
  return isCut ? [...operators, { name: 'More', details: 'that there is no room to show', children: [] }] : operators;
}
