import { appendFileSync, mkdirSync } from 'node:fs';

import type { Settings } from '../../config/settings.ts';
import { messageOf, RingsideError } from '../../errors/error.ts';
import { checkShared, childOf, resolveUrl, storeOf } from '../../stores/index.ts';
import { isLocal } from '../../stores/urls.ts';
import type { ApplicationEvent } from '../events.ts';
import type { Recorder } from '../recorder.ts';
import { HEADER_LINE, partName } from './format.ts';

/** Where the parts of a log go. */
interface Medium {
  readonly flushEveryMs: number;
  /** Takes some whole lines. */
  append(lines: string): Promise<void> | undefined;
}

const DISK_PART_LENGTH = 128 * 2 ** 20;
const OBJECT_PART_LENGTH = 2 ** 20;
/** Beyond this, lines do not wait for the timer. */
const MOST_WAITING = 2 ** 20;
/** A store that is this far behind is given up. */
const MOST_UNSTORED = 64 * 2 ** 20;

/** It writes before it returns, which a process that is exiting needs. */
function onDisk(folder: string): Medium {
  mkdirSync(folder, { recursive: true });
  let [part, length] = [0, Infinity];
  return {
    flushEveryMs: 250,
    append(lines) {
      if (length >= DISK_PART_LENGTH) [part, length] = [part + 1, 0];
      appendFileSync(childOf(folder, partName(part)), length === 0 ? HEADER_LINE + lines : lines);
      length += lines.length;
      return undefined;
    },
  };
}

/** An object cannot be appended to, so the last part is written again as it grows. */
async function inStore(folder: string, settings: Settings): Promise<Medium> {
  const store = await storeOf(folder, settings);
  let [part, stored] = [1, HEADER_LINE];
  return {
    flushEveryMs: 5000,
    async append(lines) {
      await store.write(childOf(folder, partName(part)), stored + lines);
      stored += lines;
      if (stored.length >= OBJECT_PART_LENGTH) [part, stored] = [part + 1, HEADER_LINE];
    },
  };
}

const lineOf = (event: ApplicationEvent) => `${JSON.stringify(event)}\n`;

/** Stores a recorder's events. Once it has begun, a log that cannot be written costs a warning and never the job. */
export class LogWriter {
  readonly #medium: Medium;
  readonly #warn: (reason: string) => void;
  readonly #subscription: Disposable;
  readonly #timer: NodeJS.Timeout;
  #waiting = '';
  #writing: Promise<void> | undefined;
  #isBehind = false;

  private constructor(medium: Medium, recorder: Recorder, warn: (reason: string) => void) {
    this.#medium = medium;
    this.#warn = warn;
    this.#timer = setInterval(this.flush, medium.flushEveryMs).unref();
    this.#subscription = recorder.subscribe((event) => {
      this.#waiting += lineOf(event);
      if (this.#waiting.length >= MOST_UNSTORED) this.#giveUp('its store does not keep up');
      if (this.#waiting.length >= MOST_WAITING && !this.#isBehind) this.flush();
    });
  }

  /** For a recorder that has recorded nothing yet. */
  static async open(recorder: Recorder, settings: Settings, warn: (message: string) => void): Promise<LogWriter> {
    const folder = childOf(resolveUrl(settings.get('spark.eventLog.dir')), recorder.started.id);
    try {
      checkShared(folder, settings);
      const medium = isLocal(folder) ? onDisk(folder) : await inStore(folder, settings);
      await medium.append(lineOf(recorder.started));
      return new LogWriter(medium, recorder, (reason) => warn(`The event log ${folder} ends here: ${reason}.`));
    } catch (error) {
      const message = `Cannot write an event log in spark.eventLog.dir: ${messageOf(error)}`;
      throw new RingsideError('EVENT_LOG_UNWRITABLE', message, { cause: error });
    }
  }

  /** On a disk, the lines are written when it returns. A store that fails is tried again with the next lines. */
  readonly flush = (): void => {
    if (this.#writing || this.#waiting === '') return;
    const lines = this.#waiting;
    this.#waiting = '';
    try {
      this.#writing = this.#medium
        .append(lines)
        ?.then(
          () => void (this.#isBehind = false),
          () => void ([this.#waiting, this.#isBehind] = [lines + this.#waiting, true]),
        )
        .finally(() => (this.#writing = undefined));
    } catch (error) {
      this.#giveUp(messageOf(error));
    }
  };

  async close(): Promise<void> {
    this.#detach();
    if (this.#writing) await this.#writing;
    const lines = this.#waiting;
    this.#waiting = '';
    try {
      if (lines !== '') await this.#medium.append(lines);
    } catch (error) {
      this.#warn(messageOf(error));
    }
  }

  #detach(): void {
    clearInterval(this.#timer);
    this.#subscription[Symbol.dispose]();
  }

  #giveUp(reason: string): void {
    this.#detach();
    this.#waiting = '';
    this.#warn(reason);
  }
}
