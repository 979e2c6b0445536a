import { setImmediate as turn } from 'node:timers/promises';

import { expect, it } from '@jest/globals';

import { type Account, Ledger } from './ledger.ts';

/** The permits granted so far, of `count` that are asked for. */
function ask(account: Account, count: number, hostId = 'a', budget = {}): unknown[] {
  const granted: unknown[] = [];
  for (let index = 0; index < count; index++) void account.acquire({ hostId, budget }).then((one) => granted.push(one));
  return granted;
}

it("shares a node's permits among executors, and takes back those of one that is lost", async () => {
  const ledger = new Ledger();
  ledger.setShare({ requestsInFlight: 2 });
  const [first, second] = [ledger.account(), ledger.account()];
  const granted = [ask(first, 3), ask(second, 3), ask(second, 3, 'b')];
  await turn();
  expect(granted.map(({ length }) => length)).toEqual([2, 0, 2]);

  first.close();
  await turn();
  expect(granted.map(({ length }) => length)).toEqual([2, 2, 2]);
});

it("waits for a share, and lets a job's own settings narrow it but not widen it", async () => {
  const ledger = new Ledger();
  ledger.setShare({ requestsInFlight: 0 });
  const account = ledger.account();
  const granted = [ask(account, 9, 'a', { requestsInFlight: 1 }), ask(account, 9, 'b', { requestsInFlight: 9 })];
  await turn();
  expect(granted.flat()).toEqual([]);

  ledger.setShare({ requestsInFlight: 3 });
  await turn();
  expect(granted.map(({ length }) => length)).toEqual([1, 3]);
});

it('grants a claim once, even after its holder is lost', async () => {
  const ledger = new Ledger();
  const first = ledger.account();
  expect(await first.claim({ name: 'write/0' })).toBe(true);
  first.close();
  expect(await ledger.account().claim({ name: 'write/0' })).toBe(false);
  expect(await ledger.account().claim({ name: 'write/1' })).toBe(true);
});
