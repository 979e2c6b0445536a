import { badge, card, heading, nothing } from '../parts/blocks.ts';
import { counted, duration, times } from '../parts/format.ts';
import type { Content } from '../parts/html.ts';
import type { Place } from '../parts/place.ts';
import { pagedTable } from '../parts/table.ts';
import * as work from '../parts/work.ts';
import { isFarOut } from '../views/distribution.ts';
import type { stagesView } from '../views/stages.ts';

type StagesView = ReturnType<typeof stagesView>;
type Row = StagesView['stages']['rows'][number];

function longestTask({ medianTaskMs: median = 0, longestTaskMs: longest }: Row): Content {
  if (longest === undefined) return undefined;
  const isSkewed = median > 0 && isFarOut('time', median, longest);
  return [isSkewed && badge(`${times(longest / median)} median`, 'warn'), ` ${duration(longest)}`];
}

export function stageTable(stages: StagesView['stages'], place: Place): Content {
  if (stages.total === 0) return nothing('No stage has run yet.');
  return pagedTable('Stages', stages, place.query, [
    ...work.namingColumns<Row>('Stage', `${place.base}/stages`, ({ name }) => name),
    work.statusColumn,
    work.durationColumn,
    work.progressColumn,
    { title: 'Longest task', kind: 'number', cell: longestTask },
    ...Object.values(work.sizeColumns),
  ]);
}

export function stagesPage({ stages, dropped }: StagesView, place: Place): Content {
  return [
    heading('Stages', 'The work between two shuffles'),
    card(counted(stages.total, 'stage'), stageTable(stages, place)),
    work.droppedNote(dropped, 'stage', 'spark.ui.retainedStages'),
  ];
}
