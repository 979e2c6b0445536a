/** The kinds of value that the resources' fields hold. */
import { z } from 'zod';

import { milliseconds } from '../../engine/config/setting.ts';

/** A rule that the API server checks at apply. `fieldPath` names the field at fault, relative to the rule's object. */
export interface Rule {
  readonly rule: string;
  readonly message: string;
  readonly fieldPath?: string;
}

export function rules(...given: Rule[]): { 'x-kubernetes-validations': Rule[] } {
  return { 'x-kubernetes-validations': given };
}

export const objectName = z
  .string()
  .max(253)
  .regex(/^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$/);

/** A key of a Secret or a ConfigMap. */
export const dataKey = z
  .string()
  .max(253)
  .regex(/^[-._a-zA-Z0-9]+$/);

export const count = z.int().min(0);

export const timestamp = z.string().meta({ format: 'date-time' });

/** A string whose form is checked by a rule, which unlike a pattern can say in words what is expected. */
function shaped(pattern: string, message: string, ...further: Rule[]) {
  const matches = `self.matches('${pattern}')`;
  return z
    .string()
    .max(24)
    .refine((text) => new RegExp(pattern).test(text), message)
    .meta(
      rules({ rule: matches, message }, ...further.map((more) => ({ ...more, rule: `!${matches} || ${more.rule}` }))),
    );
}

export const duration = shaped('^[0-9]{1,9}(ms|s|m|h)$', 'must be a duration such as 500ms, 60s, 5m or 1h');

/** The milliseconds in a valid `duration`. An absent one is for ever. */
export function millisecondsIn(given: string | undefined): number {
  return given === undefined ? Infinity : (milliseconds('s').parse(given) ?? NaN);
}

function sizeOfAtLeast(least: string) {
  return shaped('^[0-9]{1,15}([.][0-9]{1,3})?(Ki|Mi|Gi|Ti|k|M|G|T)$', 'must be a size such as 512Mi or 2Gi', {
    rule: `!quantity(self).isLessThan(quantity('${least}'))`,
    message: `must be at least ${least}`,
  });
}

/** Below this, a process is killed for memory before it does any work. */
export const LEAST_MEMORY = '256Mi';

export const memorySize = sizeOfAtLeast(LEAST_MEMORY);

export const diskSize = sizeOfAtLeast('1Mi');

export const byteRate = sizeOfAtLeast('1Ki');

const CPU_PATTERN = '^([0-9]{1,6}m|[0-9]{1,3}([.][0-9]{1,3})?)$';

export const cpuAmount = z.union([z.int(), z.string().max(24)]).meta(
  rules({
    rule: `string(self).matches('${CPU_PATTERN}')`,
    message: 'must be an amount of CPU such as 250m or 2',
  }),
);

const bytesPer = new Map([
  ['k', 1e3],
  ['M', 1e6],
  ['G', 1e9],
  ['T', 1e12],
  ['Ki', 2 ** 10],
  ['Mi', 2 ** 20],
  ['Gi', 2 ** 30],
  ['Ti', 2 ** 40],
]);

/** The bytes in a valid `memorySize`, `diskSize` or `byteRate`. */
export function bytesIn(size: string): number {
  return Math.ceil(parseFloat(size) * (bytesPer.get(size.replace(/^[\d.]+/, '')) ?? NaN));
}

/** The thousandths of a core in a `cpuAmount`, or `undefined` if it is not one. */
export function millicoresIn(amount: string | number): number | undefined {
  const text = String(amount);
  if (!new RegExp(CPU_PATTERN).test(text)) return undefined;
  return Math.round(parseFloat(text) * (text.endsWith('m') ? 1 : 1000));
}

/** What is wrong with a spec, with the path of each field at fault. */
export function describeIssues({ issues }: z.ZodError): string {
  return issues.map(({ path, message }) => `${z.core.toDotPath(['spec', ...path])}: ${message}`).join('; ');
}
