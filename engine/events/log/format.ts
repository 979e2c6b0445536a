/**
 * An application's event log is a folder with its id for a name, of numbered parts. A part is lines of JSON: the first names
 * the format and its version, and each other is an event. There is no index and no trailer, so any beginning of it is a log.
 */
export const LOG_FORMAT = 'ringside-event-log';
/** Raised only when an old reader would misread a log. New kinds of event and new fields are passed over by it. */
export const LOG_VERSION = 1;

export const HEADER_LINE = `${JSON.stringify({ format: LOG_FORMAT, version: LOG_VERSION })}\n`;

export function partName(number: number): string {
  return `events-${String(number).padStart(6, '0')}.jsonl`;
}

export function partNumber(name: string): number | undefined {
  const digits = /^events-(\d{6,9})\.jsonl$/.exec(name)?.[1];
  return digits === undefined ? undefined : Number(digits);
}
