export interface Paged {
  /** Absent on the last page of a range, and only there: a page in the middle may have no rows. */
  readonly pageState: string | undefined;
}

/**
 * Every page of every range, with up to `width` ranges open and the next page of each already asked for. The ranges take
 * strict turns, so a task that is run again gives its rows in the same order.
 */
export async function* pagesOf<Range, Page extends Paged>(
  ranges: readonly Range[],
  width: number,
  fetch: (range: Range, previous: Page | undefined) => Promise<Page>,
): AsyncGenerator<Page> {
  const unopened = ranges.values();
  const pending: { range: Range; page: Promise<Page> }[] = [];

  const request = (range: Range, previous?: Page) => {
    const page = fetch(range, previous);
    // A failure is thrown when its turn comes, and is of no interest if the reader has left by then.
    page.catch(() => undefined);
    pending.push({ range, page });
  };
  const openNext = () => {
    const next = unopened.next();
    if (!next.done) request(next.value);
  };

  for (let opened = 0; opened < width; opened++) openNext();
  for (let head = pending.shift(); head; head = pending.shift()) {
    const page = await head.page;
    if (page.pageState === undefined) openNext();
    else request(head.range, page);
    yield page;
  }
}
