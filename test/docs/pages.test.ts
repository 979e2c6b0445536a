import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

import { expect, test } from '@jest/globals';

import { checkout, pages } from './blocks.ts';
import { generatedPages } from './pages.ts';

function prose(text: string): string {
  return text.replace(/^```[^]*?^```/gm, '');
}

/** As GitHub makes them. */
function anchorsOf(text: string): string[] {
  return [...prose(text).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading!
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

test('the generated pages are up to date: if not, run `make generated`', async () => {
  for (const [file, text] of await generatedPages()) expect(readFileSync(file, 'utf8')).toBe(text);
});

test('every link leads to a file, and to a heading that is in it', () => {
  const links = [...pages].flatMap(([page, text]) =>
    [...prose(text).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].map(([, path, anchor]) => ({
      page,
      target: path ? join(dirname(page), path) : page,
      anchor,
    })),
  );
  const broken = links.filter(({ target, anchor }) =>
    anchor ? !anchorsOf(pages.get(target) ?? '').includes(anchor) : !existsSync(checkout + target),
  );
  expect(links.length).toBeGreaterThan(0);
  expect(broken).toEqual([]);
});

test('the index has every page', () => {
  const index = pages.get('docs/README.md')!;
  const names = [...pages.keys()].map((page) => basename(page)).filter((name) => name !== 'README.md');
  expect(names.filter((name) => !index.includes(`](${name})`))).toEqual([]);
});
