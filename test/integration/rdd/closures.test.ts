/** Jest rewrites functions and modules, so these run as a user's program does: by the command, on executor processes. */
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

import { beforeAll, expect, test } from '@jest/globals';

import { scratchFolder } from '../scratch.ts';

const { root, path, file } = scratchFolder();
const command = fileURLToPath(new URL('../../../bin/ringside.js', import.meta.url));

/** Each is the body of an async function, with what it must give. */
const travels = {
  'a local variable': ['const factor = 3; return each((x) => x * factor);', [3, 6]],
  'a constant and a helper of the module': ['return each((x) => scaled(x));', [10, 20]],
  'functions that call each other': [
    'const even = (n) => n === 0 || odd(n - 1), odd = (n) => n !== 0 && even(n - 1); return each(even);',
    [false, true],
  ],
  'a variable that two functions share': [
    'let calls = 0; const count = () => calls++; return sc.parallelize([1, 2], 1).map(() => (count(), calls)).collect();',
    [1, 2],
  ],
  'an enum': ['return each((x) => Colour[x]);', ['Red', 'Green']],
  'a class with a base, a getter and a static field': ['return each((x) => new Square(x).text);', ['cm 1', 'cm 4']],
  'an instance': ['const square = new Square(5); return each((x) => square.area() + x);', [26, 27]],
  'the class of a record, through a shuffle and back': [
    'const back = await sc.parallelize([3]).map((x) => new Square(x)).repartition(2).collect(); return [back[0] instanceof Square, back[0].area()];',
    [true, 9],
  ],
  'a class that its thread lets go of afterwards': [
    `class Passing {}
     await each(() => void (globalThis.passing = new WeakRef(Passing)));
     return each(() => {
       process.getBuiltinModule('v8').setFlagsFromString('--expose-gc');
       process.getBuiltinModule('vm').runInNewContext('gc')();
       return globalThis.passing.deref() === undefined;
     });`,
    [true, true],
  ],
  '`this`, in a method and in a field': [
    'const job = new Scaler(4); return [await job.run(each), await each(job.add)];',
    [
      [4, 8],
      [5, 6],
    ],
  ],
  'another file of the job, with its own state': ['return each((x) => shout(x));', ['1!', '2!']],
  'a JavaScript file of the job': ['return each(new Greeter("hi").greet);', ['hi 1', 'hi 2']],
  "Node's modules, however they were imported": [
    'return each((x) => [createHash("md5").update("a").digest("hex").slice(0, x), paths.basename("/a/b"), typeof os.cpus]);',
    [
      ['0', 'b', 'function'],
      ['0c', 'b', 'function'],
    ],
  ],
  'a CommonJS package with state of its own': ['return each((x) => pad(x));', ['001', '002']],
  'an ES package': ['return each((x) => new Stack().push(x).size);', [1, 1]],
  "a package of Ringside's own": [
    'const schema = z.number().min(2); return each((x) => schema.safeParse(x).success);',
    [false, true],
  ],
  'maps, sets, dates, patterns, bytes and cycles': [
    `const data = { map: new Map([[1, new Set([2])]]), at: new Date(5), test: /b+/y, bytes: Buffer.from('hi'), big: 7n };
     data.self = data;
     return each((x) => [data.self.map.get(1).has(x), +data.at, data.test.sticky, data.bytes.toString(), String(data.big)]);`,
    [
      [false, 5, true, 'hi', '7'],
      [true, 5, true, 'hi', '7'],
    ],
  ],
  'bound and built-in functions': [
    'return [await each(Math.max.bind(null, 1.5)), await each(String)];',
    [
      [1.5, 2],
      ['1', '2'],
    ],
  ],
  'only what it uses of its scope': [
    'const socket = new Socket(); const sibling = () => socket; const one = 1; return sibling() && each((x) => x + one);',
    [2, 3],
  ],
  'a package, in a UDF': [
    'return (await spark.range(1).select(F.udf((x) => pad(x))("id").as("n")).collect())[0].n;',
    '000',
  ],
};

const refusals = {
  'a socket': ['const socket = new Socket(); return each(() => socket.write("x"));', /uses `socket`.*a Socket/],
  'a socket within an object': ['const db = { link: new Socket() }; return each(() => db.link);', /uses `db\.link`/],
  'the Session': ['return each(() => spark.range(1));', /uses `spark`.*the Session/],
  'the Session, behind a helper': ['const helper = () => spark; return each(() => helper());', /uses `spark`/],
  'an RDD': ['const other = sc.range(1); return each(() => other.count());', /uses `other`.*an RDD/],
  'a promise': ['const later = Promise.resolve(1); return each(() => later);', /uses `later`.*Await it first/],
  'private fields': [
    'const safe = new (class Safe { #key = 1; key() { return this.#key; } })(); return each(() => safe.key());',
    /#private/,
  ],
  'the Session, in a UDF': ['return spark.range(1).select(F.udf(() => spark)("id")).collect();', /uses `spark`/],
};

const PROGRAM = `import { createHash } from 'node:crypto';
import { Socket } from 'node:net';
import os from 'node:os';
import * as paths from 'node:path';
import { functions as F, Session } from '@ringside/core';
import pad from 'old-pad';
import { Stack } from 'new-stack';
import { z } from 'zod';
import { Greeter } from './greeter.mjs';
import { fail, shout } from './words';

const SCALE: number = 10;
enum Colour { Red = 1, Green }
function scaled(x: number) { return x * SCALE; }
class Shape { static unit = 'cm'; get text() { return Shape.unit + ' ' + this.area(); } }
class Square extends Shape { constructor(private side: number) { super(); } area() { return this.side ** 2; } }
class Scaler {
  add = (x) => x + this.by;
  constructor(public by: number) {}
  run(apply) { return apply((x) => x * this.by); }
}

const spark = await Session.builder().getOrCreate();
const sc = spark.sparkContext;
const each = (fn) => sc.parallelize([1, 2], 2).map(fn).collect();
const results = {};
async function attempt(name, work) {
  const tasks = () => spark.metrics().tasksSucceeded + spark.metrics().tasksFailed;
  const before = tasks();
  results[name] = await work().then((value) => ({ value }), ({ condition, message }) => ({ condition, message, tasks: tasks() - before }));
}
await attempt('throws', () => each((x) => fail(x)));
`;

let results;
let stderr;

beforeAll(() => {
  file('node_modules/old-pad/package.json', '{ "name": "old-pad" }');
  file(
    'node_modules/old-pad/index.js',
    "const zero = new WeakRef(Object('0')); module.exports = (x) => String(x).padStart(3, zero && '0');",
  );
  file('node_modules/new-stack/package.json', '{ "name": "new-stack", "type": "module", "exports": "./main.js" }');
  file(
    'node_modules/new-stack/main.js',
    'export class Stack { #items = []; push(x) { this.#items.push(x); return this; } get size() { return this.#items.length; } }',
  );
  file(
    'greeter.mjs',
    'export class Greeter { constructor(word) { this.word = word; this.greet = (x) => `${this.word} ${x}`; } }',
  );
  file(
    'words.ts',
    `const mark: string = '!';
     export const shout = (x: unknown): string => x + mark;

     export function fail(x: number): never {
       throw new RangeError('no ' + typeof x);
     }`,
  );
  const attempts = Object.entries({ ...travels, ...refusals }).map(
    ([name, [body]]) => `await attempt(${JSON.stringify(name)}, async () => { ${body} });`,
  );
  file(
    'job.ts',
    `${PROGRAM}${attempts.join('\n')}\nawait sc.range(1).foreach(() => console.log('from a task'));\nconsole.log(JSON.stringify(results));\nawait spark.stop();`,
  );

  const flags = ['--master', 'local-cluster[2,1,512]', '--conf', 'spark.ui.showConsoleProgress=false'];
  const run = spawnSync(process.execPath, [command, 'run', 'job.ts', ...flags], {
    cwd: root,
    encoding: 'utf8',
  });
  ({ stderr } = run);
  if (run.status !== 0) throw new Error(stderr);
  results = JSON.parse(run.stdout);
}, 180_000);

test.each(Object.entries(travels))('a function takes along %s', (name, [, value]) => {
  expect(results[name]).toEqual({ value });
});

test.each(Object.entries(refusals))('%s is refused by name, before any task runs', (name, [, message]) => {
  expect(results[name]).toEqual({
    condition: 'TASK_NOT_SERIALIZABLE',
    message: expect.stringMatching(message),
    tasks: 0,
  });
});

test("an error shows the user's own files and lines, and nothing of the engine's", () => {
  const [first, ...frames] = results.throws.message.split('\n');
  expect(first).toMatch(/^\[TASK_FAILED\] .* failed 4 times\. The last time: RangeError: no number$/);
  expect(frames.map((frame) => /(\/.*:\d+):\d+/.exec(frame)[1])).toEqual([
    `${path('words.ts')}:5`,
    `${path('job.ts')}:32`,
  ]);
});

test('what a function prints in an executor process is a log, and no result', () => {
  expect(stderr).toBe('from a task\n');
});
