import type { Page } from '../views/paging.ts';
import { count } from './format.ts';
import { type Content, type Html, html } from './html.ts';

export interface Column<Row, Key extends string = never> {
  readonly title: string;
  readonly cell: (row: Row) => Content;
  /** A number is set to the right, and `wide` takes the room that is left. */
  readonly kind?: 'number' | 'wide';
  readonly sort?: Key;
}

/** A column of amounts, in which nothing is a dash. */
export function amount<Row, Key extends string = never>(
  title: string,
  of: (row: Row) => number | undefined,
  format: (value: number) => string,
  sort?: Key,
): Column<Row, Key> {
  const cell = (row: Row) => {
    const value = of(row);
    return value ? format(value) : html`<span class="none">–</span>`;
  };
  return { title, kind: 'number', cell, sort };
}

/** The query of a link to this page with some parameters changed. */
export function changed(
  query: URLSearchParams,
  changes: Readonly<Record<string, string | number | undefined>>,
): string {
  const next = new URLSearchParams(query);
  for (const [name, value] of Object.entries(changes)) {
    if (value === undefined) next.delete(name);
    else next.set(name, String(value));
  }
  return `?${next.toString()}`;
}

function grid<Row>(label: string, heads: Content, columns: readonly Column<Row, string>[], rows: readonly Row[]): Html {
  const line = (row: Row) => columns.map(({ kind, cell }) => html`<td class="${kind}">${cell(row)}</td>`);
  return html`<div class="scrolls" role="group" aria-label="${label}" tabindex="0">
    <table>
      <thead>
        <tr>
          ${heads}
        </tr>
      </thead>
      <tbody>
        ${rows.map(
          (row) =>
            html`<tr>
              ${line(row)}
            </tr>`,
        )}
      </tbody>
    </table>
  </div>`;
}

export function table<Row>(label: string, rows: readonly Row[], given: readonly (Column<Row, string> | false)[]): Html {
  const columns = given.filter((column) => column !== false);
  const heads = columns.map(({ title, kind }) => html`<th scope="col" class="${kind}">${title}</th>`);
  return grid(label, heads, columns, rows);
}

export function pager({ page, pages, total, offset, rows }: Page<unknown, string>, query: URLSearchParams): Content {
  const step = (to: number, text: string, key?: string) =>
    to === page || to < 1 || to > pages
      ? html`<span class="button" aria-disabled="true">${text}</span>`
      : html`<a class="button" href="${changed(query, { page: to })}#rows" aria-keyshortcuts="${key}">${text}</a>`;

  return (
    pages > 1 &&
    html`<nav class="pager" aria-label="Pages">
      <span>${count(offset + 1)}–${count(offset + rows.length)} of ${count(total)}</span>
      ${[step(1, 'First'), step(page - 1, 'Previous', '['), step(page + 1, 'Next', ']'), step(pages, 'Last')]}
    </nav>`
  );
}

/** One page of rows, with links that sort them and turn the page. A page of the UI has one such table at most. */
export function pagedTable<Row, Key extends string>(
  label: string,
  page: Page<Row, Key>,
  query: URLSearchParams,
  given: readonly (Column<Row, NoInfer<Key>> | false)[],
): Html {
  const columns = given.filter((column) => column !== false);
  const heads = columns.map(({ title, kind, sort }) => {
    if (!sort) return html`<th scope="col" class="${kind}">${title}</th>`;

    const current = sort === page.sort && (page.order === 'asc' ? 'ascending' : 'descending');
    const href = changed(query, { sort, order: current === 'descending' ? 'asc' : 'desc', page: undefined });
    return html`<th scope="col" class="${kind}" aria-sort="${current || 'none'}">
      <a href="${href}#rows">${title}</a>
    </th>`;
  });
  return html`<div id="rows">${grid(label, heads, columns, page.rows)} ${pager(page, query)}</div>`;
}
