import { card, heading, nothing, searchForm } from '../parts/blocks.ts';
import { type Content, html, withCode } from '../parts/html.ts';
import { table } from '../parts/table.ts';
import type { settingsView } from '../views/settings.ts';

type SettingsView = ReturnType<typeof settingsView>;

function settingsCard(title: string, rows: SettingsView['given']): Content {
  const list = table(title, rows, [
    { title: 'Setting', cell: ({ key }) => html`<code>${key}</code>` },
    {
      title: 'Value',
      cell: ({ value }) =>
        value === undefined ? html`<span class="none">unset</span>` : html`<code class="setting">${value}</code>`,
    },
    { title: 'Meaning', kind: 'wide', cell: ({ doc = '' }) => html`<span class="note">${withCode(doc)}</span>` },
  ]);
  return card(title, rows.length > 0 ? list : nothing('There are none.'));
}

export function settingsPage({ search, given, defaults }: SettingsView): Content {
  return [
    heading('Settings', 'Secrets are hidden', searchForm(search)),
    settingsCard('Given', given),
    settingsCard('Left at their defaults', defaults),
  ];
}
