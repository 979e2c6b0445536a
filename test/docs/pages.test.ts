import { existsSync, globSync, readFileSync } from 'node:fs';

import { expect, test } from '@jest/globals';

import { generatedPages } from './pages.ts';

const checkout = new URL('../../', import.meta.url);

test('the generated pages are up to date: if not, run `make generated`', async () => {
  for (const [file, text] of await generatedPages()) expect(readFileSync(file, 'utf8')).toBe(text);
});

test('every link between pages leads to a file', () => {
  const links = globSync(['README.md', 'docs/*.md'], { cwd: checkout.pathname }).flatMap((name) => {
    const page = new URL(name, checkout);
    return [...readFileSync(page, 'utf8').matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(
      ([, target]) => new URL(target, page),
    );
  });
  expect(links.length).toBeGreaterThan(0);
  expect(links.filter((link) => !existsSync(link)).map(String)).toEqual([]);
});
