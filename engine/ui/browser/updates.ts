/** While an application runs, its page is fetched again and merged in, which keeps focus, scrolling and what was opened. */
import { Idiomorph } from 'idiomorph';

const [SHORTEST_PAUSE_MS, LONGEST_PAUSE_MS] = [1000, 15_000];

/** The driver draws pages on the thread that schedules tasks, so a page that is slow to draw is asked for less often. */
const PAUSE_PER_WORK = 10;

const { dataset } = document.documentElement;

export function togglePause(): void {
  const paused = document.documentElement.toggleAttribute('data-paused');
  document.querySelector('[data-action="pause"]')?.setAttribute('aria-pressed', String(paused));
}

function isReadersOwn(attribute: string, element: Element): boolean {
  return attribute === 'open' || attribute === 'aria-pressed' || (attribute === 'value' && element.matches('input'));
}

function focusedHref(): string | null | undefined {
  return document.activeElement?.getAttribute('href');
}

async function update(): Promise<void> {
  const response = await fetch(location.href);
  if (!response.ok) throw new Error(response.statusText);

  const { body } = new DOMParser().parseFromString(await response.text(), 'text/html');
  const [shown, fresh] = [document.getElementById('page'), body.querySelector('#page')];
  if (!shown || !fresh) return;

  const href = focusedHref();
  await Idiomorph.morph(shown, fresh, {
    ignoreActiveValue: true,
    callbacks: { beforeAttributeUpdated: (attribute, element) => !isReadersOwn(attribute, element) },
  });

  // A new row moves the others down, and the focus must go with its link.
  if (href && href !== focusedHref())
    shown.querySelector<HTMLElement>(`a[href="${CSS.escape(href)}"]:not([tabindex])`)?.focus({ preventScroll: true });
}

export function keepUpdating(): void {
  const after = (pauseMs: number) => {
    if (document.querySelector('#page[data-live]')) setTimeout(() => void step(), Math.max(SHORTEST_PAUSE_MS, pauseMs));
  };

  const step = async () => {
    const started = performance.now();
    if (!document.hidden && dataset.paused === undefined && getSelection()?.isCollapsed !== false) {
      const answered = await update().then(
        () => true,
        () => false,
      );
      document.documentElement.toggleAttribute('data-gone', !answered);
    }
    after(Math.min(LONGEST_PAUSE_MS, (performance.now() - started) * PAUSE_PER_WORK));
  };

  after(0);
}
