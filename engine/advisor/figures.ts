export const MIB = 2 ** 20;

/** Such as `1,200 files`. Making an `Intl.NumberFormat` takes longer than a small query. */
export function many(count: number, noun: string): string {
  return `${String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',')} ${noun}${Math.round(count) === 1 ? '' : 's'}`;
}

export function percent(part: number, whole: number): string {
  return `${Math.round((100 * part) / whole)}%`;
}

export function seconds(ms: number): string {
  return `${Math.round(ms / 1000)} s`;
}

export function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
