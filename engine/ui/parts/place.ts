import type { Span } from './axes.ts';

/** Where a page is shown. */
export interface Place {
  /** What the paths of the application's pages start with. */
  readonly base: string;
  readonly query: URLSearchParams;
  /** The application's time so far. Pages give times as milliseconds since its start. */
  readonly life: Span;
}
