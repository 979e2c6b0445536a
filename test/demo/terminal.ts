/** How the demo looks. */
import { styleText } from 'node:util';

import type { Testbed } from '../testbed/index.ts';

export function print(text: string): void {
  console.log(text.trimEnd().replace(/^(?=.)/gm, '   '));
}

export function heading(step: number, title: string): void {
  console.log(styleText('bold', `\n${step}. ${title}`));
}

/** The first column is text, and the others are numbers. */
export function printTable(header: string[], rows: string[][]): void {
  const widths = header.map((title, column) => Math.max(title.length, ...rows.map((row) => row[column]!.length)));
  const line = (cells: string[]) =>
    cells.map((cell, column) => cell[column === 0 ? 'padEnd' : 'padStart'](widths[column]!)).join('   ');
  print(`\n${[header, ...rows].map(line).join('\n')}`);
}

/** Tells each piece of news once, with the time since it began. */
export class Narrator {
  readonly #startedAt = performance.now();
  readonly #told = new Set<string>();

  constructor() {
    console.log();
  }

  tell(news: string): void {
    if (this.#told.has(news)) return;
    this.#told.add(news);
    print(`${((performance.now() - this.#startedAt) / 1000).toFixed(1).padStart(5)} s  ${news}`);
  }
}

/** Runs commands as a user would type them, and shows each with its output. */
export class Shell {
  readonly #testbed: Testbed;

  constructor(testbed: Testbed) {
    this.#testbed = testbed;
  }

  kubectl(...args: string[]): Promise<void> {
    return this.#show('kubectl', args);
  }

  helm(...args: string[]): Promise<void> {
    return this.#show('helm', args);
  }

  async #show(program: 'kubectl' | 'helm', args: string[]): Promise<void> {
    print(`\n${styleText('cyan', `$ ${program} ${args.join(' ')}`)}`);
    print(await this.#testbed[program](args));
  }
}
