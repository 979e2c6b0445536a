const MOST_REMEMBERED = 1000;

/** A pattern or a format may come from a column, so reading one again must cost nothing. */
export function remembering<Result>(read: (text: string) => Result): (text: string) => Result {
  const results = new Map<string, Result>();
  return (text) => {
    const known = results.get(text);
    if (known !== undefined) return known;

    if (results.size >= MOST_REMEMBERED) results.clear();
    const result = read(text);
    results.set(text, result);
    return result;
  };
}
