/** An input is a line of JSON with the types of the columns, and then the rows of a result as they come off the wire. */
import { ok } from 'node:assert';
import { createRequire } from 'node:module';

import type * as arrow from 'apache-arrow';
import * as fc from 'fast-check';

import { valuesOf } from '../../../engine/arrow/values.ts';
import type { Dice } from '../../../engine/dice.fixture.ts';
import { pages, rowBytes } from '../../../engine/sources/cassandra/scan/page.fixture.ts';
import { decodePages } from '../../../engine/sources/cassandra/scan/page.ts';
import { RAW_PAGE_ALIAS, rawPageOf } from '../../../engine/sources/cassandra/scan/raw-pages.ts';
import type { Column } from '../../../engine/sources/cassandra/schema.ts';
import { sqlTypeOf } from '../../../engine/sources/cassandra/types/cql-type.ts';
import { damagedBytes } from '../mutations.ts';

const require = createRequire(import.meta.url);
const { Parser } = require('cassandra-driver/lib/streams.js');
const { FrameReader } = require('cassandra-driver/lib/readers.js');

const valid = await fc.sample(pages, { seed: 1, numRuns: 300 });

export function inputOf(dice: Dice): Buffer {
  const { columns, rows } = dice.pick(valid);
  const types = JSON.stringify(columns).replace(/"kind":"(decimal|varint|timestamp|date)"/g, (kind) =>
    dice.oneIn(3) ? `${kind},"exact":true` : kind,
  );

  // Damage inside a cell leaves the page's own lengths right, and so reaches the decoders.
  const isInCells = !dice.oneIn(3);
  const cells = rows.map((row) =>
    row.map((cell) => (cell && isInCells && dice.oneIn(rows.length) ? damagedBytes(dice, cell) : cell)),
  );
  const body = Buffer.concat([Buffer.of(0, 0, 0, rows.length), rowBytes(cells)]);
  return Buffer.concat([Buffer.from(`${types}\n`), isInCells ? body : damagedBytes(dice, body)]);
}

/** The kernel trusts a column's offsets. */
function checkOffsets({ valueOffsets: offsets, length, children, values }: arrow.Data): void {
  children.forEach(checkOffsets);
  if (!offsets) return;
  for (let index = 0; index < length; index++) ok(offsets[index] <= offsets[index + 1], 'Offsets run backwards.');
  ok(offsets[length] <= (children[0] ?? values).length, 'Offsets lie outside their values.');
}

export function parse(input: Buffer): void {
  const split = input.indexOf('\n');
  const columns: Column[] = JSON.parse(input.toString('utf8', 0, split));
  const body = input.subarray(split + 1);

  const messages = [];
  const parser = Object.assign(new Parser({ objectMode: true }), { push: (message) => messages.push(message) });
  const [header, meta] = [{ bodyLength: body.length }, { columns: columns.map(() => ({ name: RAW_PAGE_ALIAS })) }];
  parser.parseRows({ header, meta }, new FrameReader(header, body, 0));
  if (messages[0].error) throw messages[0].error;

  const batch = decodePages([rawPageOf(messages[0].result)], columns, 'cassandra.k.t');
  checkOffsets(batch.data);
  columns.forEach(({ type }, index) => valuesOf(batch.data.children[index], sqlTypeOf(type)));
}
