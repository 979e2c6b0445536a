export interface Paged {
  /** Only the paging state says so: a page in the middle may have no rows. */
  readonly isLast: boolean;
  /** Whether the other cursors have their turn before this one's next page. */
  readonly endsTurn: boolean;
}

/** Gives the next page. It is not called again before that has come. */
export type Cursor<Page extends Paged> = () => Promise<Page>;

/**
 * Every page of every cursor, with up to `width` open and the next page of each already asked for. They take strict turns,
 * so a task that is run again gives its rows in the same order.
 */
export async function* pagesOf<Page extends Paged>(
  cursors: Iterable<Cursor<Page>>,
  width: number,
): AsyncGenerator<Page> {
  const unopened = cursors[Symbol.iterator]();
  const pending: { cursor: Cursor<Page>; page: Promise<Page> }[] = [];

  const request = (cursor: Cursor<Page>) => {
    const page = cursor();
    // A failure is thrown when its turn comes, and is of no interest if the reader has left by then.
    page.catch(() => undefined);
    return { cursor, page };
  };
  const openNext = () => {
    const next = unopened.next();
    if (!next.done) pending.push(request(next.value));
  };

  for (let opened = 0; opened < width; opened++) openNext();
  for (let head = pending.shift(); head; head = pending.shift()) {
    const page = await head.page;
    if (page.isLast) openNext();
    else if (page.endsTurn) pending.push(request(head.cursor));
    else pending.unshift(request(head.cursor));
    yield page;
  }
}
