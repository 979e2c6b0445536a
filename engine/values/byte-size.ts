const UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB'];

/** As people read it: three significant digits, and no zeros after the point. */
export function byteSize(bytes: number): string {
  let [amount, unit] = [bytes, 0];
  for (; amount >= 1023.5 && unit < UNITS.length - 1; unit++) amount /= 1024;

  const digits = unit === 0 || amount >= 100 ? 0 : amount >= 10 ? 1 : 2;
  return `${Number(amount.toFixed(digits))} ${UNITS[unit] ?? ''}`;
}
