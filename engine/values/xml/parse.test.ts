import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { describe, expect, it } from '@jest/globals';

import { parseXml } from './parse.ts';

describe('parseXml', () => {
  it('joins text across comments and CDATA, and needs no declaration for a prefix', () => {
    expect(parseXml('<n:a k="&lt;">x<!-- & -->y<![CDATA[&]]></n:a>')).toEqual({
      name: 'n:a',
      attributes: [['k', '<']],
      content: ['xy&'],
    });
  });

  it('takes a document that uses an external entity as malformed', () => {
    const folder = mkdtempSync(join(tmpdir(), 'ringside-xml-'));
    writeFileSync(join(folder, 'entity'), 'outside');
    const parsed = parseXml(`<!DOCTYPE a [<!ENTITY e SYSTEM "file://${folder}/entity">]><a>&e;</a>`);
    rmSync(folder, { recursive: true });
    expect(parsed).toBeUndefined();
  });

  it('takes nesting beyond a thousand levels as malformed', () => {
    expect(parseXml('<a>'.repeat(20_000) + '</a>'.repeat(20_000))).toBeUndefined();
  });
});
