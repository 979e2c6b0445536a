import type { Finding } from '../../advisor/advise.ts';
import { badge, card, heading, link, nothing } from '../parts/blocks.ts';
import { count } from '../parts/format.ts';
import { type Content, html, withCode } from '../parts/html.ts';
import type { Place } from '../parts/place.ts';
import type { adviceView } from '../views/advice.ts';

const STAGES_LINKED = 6;
const FINDINGS_ON_OTHER_PAGES = 3;

function findingBlock({ rule, problem, advice, conf = {}, stages }: Finding, { base }: Place): Content {
  const flags = Object.entries(conf).map(([key, value]) => html`<code class="flag">--conf ${key}=${value}</code>`);
  const links = stages.slice(0, STAGES_LINKED).map((id) => link(`${base}/stages/${id}`, `Stage ${id}`));

  return html`<article class="finding notice warn">
    ${badge(rule, 'warn')}
    <div>
      <p><strong>${withCode(problem)}</strong></p>
      <p>${withCode(advice)}</p>
      ${flags.length + links.length > 0 && html`<div class="aside">${flags} ${links}</div>`}
    </div>
  </article>`;
}

/** The costliest few, for the top of another page. */
export function leadingFindings(findings: readonly Finding[], place: Place): Content {
  const isMore = findings.length > FINDINGS_ON_OTHER_PAGES;
  return [
    findings.slice(0, FINDINGS_ON_OTHER_PAGES).map((finding) => findingBlock(finding, place)),
    isMore && link(`${place.base}/advice`, `${count(findings.length - FINDINGS_ON_OTHER_PAGES)} more under Advice`),
  ];
}

export function advicePage({ findings }: ReturnType<typeof adviceView>, place: Place): Content {
  return [
    heading('Advice', 'What cost time, the costliest first, and what to change'),
    findings.map((finding) => findingBlock(finding, place)),
    findings.length === 0 && card('Findings', nothing('The advisor has found nothing to change.')),
  ];
}
