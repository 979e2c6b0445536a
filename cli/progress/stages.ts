/** Progress by stage: bars on a terminal, and plain lines elsewhere. A stage that is soon over shows nothing. */
import type { Settings } from '../../engine/config/settings.ts';
import type { Driver } from '../../engine/driver/driver.ts';
import { now } from '../../engine/events/clock.ts';
import type { StageState } from '../../engine/events/state.ts';
import { durationText, harmless, note } from '../terminal.ts';
import { bar, canRedraw, LINE_EVERY_MS, showLive } from './live-lines.ts';

const TICK_MS = 200;
const BAR_AFTER_MS = 500;
const LINE_AFTER_MS = 2000;

function tasksOf({ finishedTasks, tasks, attempts }: StageState): string {
  const more = (['running', 'failed'] as const).filter((kind) => attempts[kind] > 0);
  return [`${finishedTasks}/${tasks} tasks`, ...more.map((kind) => `${attempts[kind]} ${kind}`)].join(', ');
}

function ageMs({ startedAt, submittedAt, endedAt }: StageState): number {
  return (endedAt ?? now()) - (startedAt ?? submittedAt);
}

function wholeSeconds(stage: StageState): string {
  return durationText(1000 * Math.round(ageMs(stage) / 1000));
}

function drawBars(running: readonly StageState[]): void {
  const lines = running
    .filter((stage) => ageMs(stage) >= BAR_AFTER_MS)
    .map(
      (each) =>
        `Stage ${each.id} ${bar(each.finishedTasks, each.tasks)} ${tasksOf(each)}, ${wholeSeconds(each)}  ${each.name}`,
    );
  showLive(lines);
}

function noteLine(stage: StageState): void {
  note(`Stage ${stage.id} ${stage.status}: ${tasksOf(stage)}, ${wholeSeconds(stage)} (${harmless(stage.name)})`);
}

export function showProgress({ events }: Driver, settings: Settings): void {
  if (!settings.get('spark.ui.showConsoleProgress')) return;
  /** The stages that have begun and not ended, each with when its last line was written. */
  const running = new Map<StageState, number | undefined>();
  const redraws = canRedraw();
  let timer: NodeJS.Timeout | undefined;

  const update = () => {
    for (const [stage, notedAt] of running) {
      const hasEnded = stage.status !== 'running' && stage.status !== 'waiting';
      const isDue =
        notedAt === undefined ? ageMs(stage) >= LINE_AFTER_MS : hasEnded || now() - notedAt >= LINE_EVERY_MS;
      if (isDue && !redraws) noteLine(stage);
      if (hasEnded) running.delete(stage);
      else if (isDue) running.set(stage, now());
    }
    if (redraws) drawBars([...running.keys()]);
    if (running.size > 0) return;
    clearInterval(timer);
    timer = undefined;
  };

  if (redraws) showLive([]);
  events.subscribe((event) => {
    if (event.kind === 'job-ended' || event.kind === 'application-ended') update();
    const stage = event.kind === 'task-started' ? events.state.stages.get(event.stage) : undefined;
    if (!stage || running.has(stage)) return;
    running.set(stage, undefined);
    timer ??= setInterval(update, TICK_MS).unref();
  });
}
