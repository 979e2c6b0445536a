/** A control names its own key in `aria-keyshortcuts`, so the page, its help and a screen reader cannot disagree. */
export function followShortcuts(): void {
  addEventListener('keydown', (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.target instanceof HTMLInputElement) return;

    const control = document.querySelector<HTMLElement>(`[aria-keyshortcuts="${CSS.escape(event.key)}"]`);
    if (!control) return;

    event.preventDefault();
    if (control instanceof HTMLInputElement) control.select();
    else control.click();
  });
}
