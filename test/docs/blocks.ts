/** The manual's pages, and the blocks of code in them. */
import { globSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const checkout = fileURLToPath(new URL('../../', import.meta.url));

export const pages = new Map(
  globSync(['README.md', 'docs/*.md'], { cwd: checkout })
    .sort()
    .map((name) => [name, readFileSync(checkout + name, 'utf8')]),
);

export interface Block {
  readonly page: string;
  /** Such as `docs/sql.md:12`. */
  readonly place: string;
  readonly language: string;
  readonly code: string;
  /** The `text` block that follows it at once. */
  readonly output: string | undefined;
}

export const blocks: readonly Block[] = [...pages].flatMap(([page, text]) =>
  [...text.matchAll(/^```(\w*)\n([^]*?)^```\n(?:\n```text\n([^]*?)^```\n)?/gm)].map((found) => {
    const [, language = '', code = '', output] = found;
    return { page, place: `${page}:${text.slice(0, found.index).split('\n').length}`, language, code, output };
  }),
);

export function blocksIn(language: string): Block[] {
  return blocks.filter((block) => block.language === language);
}
