/** The time of events, in milliseconds since 1970. It never goes back, as the system's clock can. */
export function now(): number {
  return Math.round(performance.timeOrigin + performance.now());
}
