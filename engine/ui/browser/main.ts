/** Pages come whole from the server and work without this script. It adds the theme switch, shortcuts and live updates. */
import { followShortcuts } from './shortcuts.ts';
import { restoreTheme, switchTheme } from './theme.ts';
import { keepUpdating, togglePause } from './updates.ts';

const actions: Partial<Record<string, () => void>> = { theme: switchTheme, pause: togglePause };

restoreTheme();
followShortcuts();
addEventListener('DOMContentLoaded', keepUpdating);

addEventListener('click', ({ target }) => {
  const action = target instanceof Element ? target.closest<HTMLElement>('[data-action]')?.dataset.action : undefined;
  if (action) actions[action]?.();
});
