/** The system's theme holds until the reader switches it. */
const KEY = 'ringside-theme';

const { dataset } = document.documentElement;

export function restoreTheme(): void {
  try {
    const chosen = localStorage.getItem(KEY);
    if (chosen) dataset.theme = chosen;
  } catch {
    // A browser that refuses storage has no choice to restore.
  }
}

export function switchTheme(): void {
  const isDark = dataset.theme ? dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  dataset.theme = isDark ? 'light' : 'dark';
  localStorage.setItem(KEY, dataset.theme);
}
