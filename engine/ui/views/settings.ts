import { declaredSettings } from '../../config/settings.ts';
import type { Subject } from './subject.ts';

/** Secrets were hidden before they reached the state. The defaults are this release's. */
export function settingsView({ state }: Subject, query: URLSearchParams) {
  const { settings } = state.application;
  const search = query.get('search')?.trim() ?? '';
  const matches = ({ key }: { key: string }) => key.toLowerCase().includes(search.toLowerCase());
  const row = (key: string, value: string | undefined) => ({ key, value, doc: declaredSettings.get(key)?.doc });

  const given = Object.entries(settings).map(([key, value]) => row(key, value));
  const others = [...declaredSettings.keys()].filter((key) => !Object.hasOwn(settings, key)).sort();
  const defaults = others.map((key) => row(key, declaredSettings.get(key)?.default));
  return { search, given: given.filter(matches), defaults: defaults.filter(matches) };
}
