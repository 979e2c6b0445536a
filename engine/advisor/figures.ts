export const MIB = 2 ** 20;

const UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];

export function size(bytes: number): string {
  const power = Math.min(UNITS.length - 1, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  const scaled = bytes / 1024 ** power;
  return `${scaled < 10 && power > 0 ? scaled.toFixed(1) : Math.round(scaled)} ${UNITS[power]}`;
}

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
