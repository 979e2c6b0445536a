/** Every page of an application. Its view is the JSON API's answer, and all that its HTML is made from. */
import { advicePage } from './pages/advice.ts';
import { executorsPage } from './pages/executors.ts';
import { jobPage, jobsPage } from './pages/jobs.ts';
import { overviewPage } from './pages/overview.ts';
import { queriesPage, queryPage } from './pages/queries.ts';
import { ringPage } from './pages/ring.ts';
import { settingsPage } from './pages/settings.ts';
import { stagePage } from './pages/stage.ts';
import { stagesPage } from './pages/stages.ts';
import { datasetPage, storagePage } from './pages/storage.ts';
import { timelinePage } from './pages/timeline.ts';
import type { Content } from './parts/html.ts';
import type { Place } from './parts/place.ts';
import { adviceView, findingsOf } from './views/advice.ts';
import { executorsView } from './views/executors.ts';
import { jobsView, jobView } from './views/jobs.ts';
import { overviewView } from './views/overview.ts';
import { queriesView, queryView } from './views/queries.ts';
import { ringView } from './views/ring.ts';
import { settingsView } from './views/settings.ts';
import { stageView } from './views/stage.ts';
import { stagesView } from './views/stages.ts';
import { datasetView, storageView } from './views/storage.ts';
import type { Subject } from './views/subject.ts';
import { timelineView } from './views/timeline.ts';

export interface Screen {
  /** For a screen of one thing, the noun that goes before its id. */
  readonly title: string;
  data(subject: Subject, query: URLSearchParams, id: number): object;
  content(subject: Subject, place: Place, id: number): Content;
}

/** A tab. The screen of each thing in its list is at its path, followed by the thing's id. */
export interface Section {
  readonly path: string;
  readonly list: Screen;
  readonly item?: Screen;
  /** How many things there call for a look. */
  readonly alerts?: (subject: Subject) => number;
}

function screen<View extends object>(
  title: string,
  data: (subject: Subject, query: URLSearchParams, id: number) => View,
  page: (view: View, place: Place) => Content,
): Screen {
  return { title, data, content: (subject, place, id) => page(data(subject, place.query, id), place) };
}

export const sections: readonly Section[] = [
  { path: '', list: screen('Overview', overviewView, overviewPage) },
  { path: '/advice', list: screen('Advice', adviceView, advicePage), alerts: (subject) => findingsOf(subject).length },
  { path: '/jobs', list: screen('Jobs', jobsView, jobsPage), item: screen('Job', jobView, jobPage) },
  { path: '/stages', list: screen('Stages', stagesView, stagesPage), item: screen('Stage', stageView, stagePage) },
  { path: '/sql', list: screen('SQL', queriesView, queriesPage), item: screen('Query', queryView, queryPage) },
  { path: '/timeline', list: screen('Timeline', timelineView, timelinePage) },
  { path: '/ring', list: screen('Ring', ringView, ringPage) },
  { path: '/executors', list: screen('Executors', executorsView, executorsPage) },
  {
    path: '/storage',
    list: screen('Storage', storageView, storagePage),
    item: screen('Dataset', datasetView, datasetPage),
  },
  { path: '/settings', list: screen('Settings', settingsView, settingsPage) },
];
