import type { Budget, Permit, PermitService } from '../protocol/permits.ts';
import { Gate, type Loan, stricter } from './gate.ts';

/** One executor's dealings with the ledger. */
export interface Account extends PermitService {
  /** For an executor that is gone: takes back its permits, and forgets what it asked for. */
  readonly close: () => void;
}

interface Applicant {
  readonly account: Account;
  readonly budget: Budget;
  answer(permit: Permit | null): void;
}

interface Queue {
  readonly gate: Gate;
  applicants: Applicant[];
  timer?: NodeJS.Timeout;
}

/** A driver's record of the permits that its executors hold. Each node's are granted in the order of asking. */
export class Ledger {
  readonly #queues = new Map<string, Queue>();
  readonly #loans = new Map<number, { account: Account; queue: Queue; loan: Loan }>();
  readonly #claimed = new Set<string>();
  #share: Budget = {};
  #nextId = 0;

  /** This job's part of the ring's budget. It holds until the operator gives another. */
  setShare(share: Budget): void {
    this.#share = share;
    for (const queue of this.#queues.values()) this.#serve(queue);
  }

  account(): Account {
    const account: Account = {
      acquire: ({ hostId, budget }) =>
        new Promise((answer) => {
          const queue = this.#queueOf(hostId);
          queue.applicants.push({ account, budget, answer });
          this.#serve(queue);
        }),
      giveBack: ({ id, bytes }) => this.#takeBack(id, bytes),
      observe: ({ hostId, sign }) => this.#queueOf(hostId).gate.observe(sign, performance.now()),
      claim: ({ name }) => Promise.resolve(this.#claim(name)),
      close: () => this.#close(account),
    };
    return account;
  }

  #claim(name: string): boolean {
    const isFree = !this.#claimed.has(name);
    this.#claimed.add(name);
    return isFree;
  }

  #queueOf(hostId: string): Queue {
    const queue = this.#queues.get(hostId) ?? { gate: new Gate(), applicants: [] };
    this.#queues.set(hostId, queue);
    return queue;
  }

  #serve(queue: Queue): void {
    clearTimeout(queue.timer);
    const { gate, applicants } = queue;

    for (let next = applicants[0]; next; next = applicants[0]) {
      const budget = stricter(this.#share, next.budget);
      if (gate.isOpen(budget)) {
        applicants.shift()?.answer(null);
        continue;
      }

      const now = performance.now();
      const waitMs = gate.nextAt(budget) - now;
      if (waitMs > 0) {
        if (waitMs < Infinity) queue.timer = setTimeout(() => this.#serve(queue), waitMs).unref();
        return;
      }

      const [id, loan] = [this.#nextId++, gate.lend(budget, now)];
      this.#loans.set(id, { account: next.account, queue, loan });
      applicants.shift()?.answer({ id, bytes: loan.bytes, probe: loan.probe });
    }
  }

  #takeBack(id: number, bytes: number): void {
    const held = this.#loans.get(id);
    if (!held) return;
    this.#loans.delete(id);
    held.queue.gate.takeBack(held.loan, bytes, performance.now());
    this.#serve(held.queue);
  }

  #close(gone: Account): void {
    for (const queue of this.#queues.values()) {
      queue.applicants = queue.applicants.filter(({ account }) => account !== gone);
    }
    for (const [id, { account, loan }] of this.#loans) if (account === gone) this.#takeBack(id, loan.charged);
  }
}
