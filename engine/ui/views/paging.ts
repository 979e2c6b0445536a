/** Lists are sorted and cut on the server, so that a page's size does not grow with the job's. */
import { Refusal } from '../refusal.ts';

export interface Page<Row, Key extends string> {
  readonly rows: readonly Row[];
  readonly total: number;
  readonly offset: number;
  /** From 1. */
  readonly page: number;
  readonly pages: number;
  readonly sort: Key;
  readonly order: 'asc' | 'desc';
}

export interface Listing<Item, Row, Key extends string> {
  readonly keys: Readonly<Record<Key, (item: Item) => number>>;
  readonly sort: NoInfer<Key>;
  readonly order: 'asc' | 'desc';
  /** How many rows a page has unless the request says. */
  readonly size?: number;
  /** Called only for the items on the page. */
  readonly row: (item: Item) => Row;
}

const PAGE_SIZE = 50;
const LARGEST_PAGE = 1000;

export function wholeParameter(query: URLSearchParams, name: string, min: number, max: number): number | undefined {
  const text = query.get(name);
  if (text === null) return undefined;
  if (/^\d{1,15}$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
  throw new Refusal(400, `The parameter "${name}" must be a whole number from ${min} to ${max}.`);
}

export function choiceParameter<Choice extends string>(
  query: URLSearchParams,
  name: string,
  choices: readonly Choice[],
): Choice | undefined {
  const text = query.get(name);
  const choice = choices.find((each) => each === text);
  if (text === null || choice !== undefined) return choice;
  throw new Refusal(400, `The parameter "${name}" must be one of ${choices.join(', ')}.`);
}

/** A slice of the items in the order of their keys, which is stable. Bare numbers sort far faster than items do. */
function sortedSlice<Item>(items: readonly Item[], keys: Float64Array, from: number, to: number): Item[] {
  const sorted = keys.toSorted();
  const [least, most] = [sorted[from], sorted[to - 1] ?? Infinity];
  if (least === undefined) return [];

  const within: { item: Item; key: number }[] = [];
  items.forEach((item, index) => {
    const key = keys[index] ?? NaN;
    if (key >= least && key <= most) within.push({ item, key });
  });

  const before = sorted.indexOf(least);
  within.sort((a, b) => a.key - b.key);
  return within.slice(from - before, to - before).map(({ item }) => item);
}

/** A page past the end has no rows, so that a client can read until it gets none. */
export function pageOf<Item, Row, Key extends string>(
  items: Iterable<Item>,
  query: URLSearchParams,
  listing: Listing<Item, Row, Key>,
): Page<Row, Key> {
  const sort = choiceParameter(query, 'sort', Object.keys(listing.keys) as Key[]) ?? listing.sort;
  const order = choiceParameter(query, 'order', ['asc', 'desc']) ?? listing.order;
  const size = wholeParameter(query, 'size', 1, LARGEST_PAGE) ?? listing.size ?? PAGE_SIZE;
  const page = wholeParameter(query, 'page', 1, 2 ** 31) ?? 1;

  const sign = order === 'asc' ? 1 : -1;
  const all = [...items];
  const keyOf = listing.keys[sort];
  const keys = new Float64Array(all.map((item) => sign * keyOf(item)));

  const offset = (page - 1) * size;
  const rows = sortedSlice(all, keys, offset, offset + size).map((item) => listing.row(item));
  return { rows, total: all.length, offset, page, pages: Math.max(1, Math.ceil(all.length / size)), sort, order };
}
