/** When to look again for something that no watch reports: soon while someone is likely to be fixing it, later seldom. */
export function lookAgainAt(waitingSince: number, now: number): number {
  return now + Math.min(Math.max((now - waitingSince) / 20, 2000), 30_000);
}
