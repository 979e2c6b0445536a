/** What pages are put together from. */
import { type Content, type Html, html, type Tone } from './html.ts';

export function heading(title: Content, ...beside: Content[]): Html {
  return html`<div class="heading">
    <h1>${title}</h1>
    ${beside}
  </div>`;
}

export function card(title: string, body: Content, aside?: Content): Html {
  return html`<section class="card" aria-label="${title}">
    <header>
      <h2>${title}</h2>
      ${aside}
    </header>
    ${body}
  </section>`;
}

export function sideBySide(...cards: Content[]): Html {
  return html`<div class="side-by-side">${cards}</div>`;
}

export function note(text: Content): Html {
  return html`<p class="note">${text}</p>`;
}

export function nothing(text: Content): Html {
  return html`<p class="nothing">${text}</p>`;
}

export function badge(text: string, tone: Tone): Html {
  return html`<span class="badge ${tone}">${text}</span>`;
}

export function link(href: string, text: Content): Html {
  return html`<a href="${href}">${text}</a>`;
}

export function failure(message: string | undefined): Content {
  return message !== undefined && html`<pre class="failure">${message}</pre>`;
}

export interface Figure {
  readonly label: string;
  readonly value: string;
  readonly detail?: Content;
  readonly tone?: Tone | undefined;
}

export function figures(all: readonly (Figure | false)[]): Html {
  const one = ({ label, value, detail, tone }: Figure) =>
    html`<div>
      <dt>${label}</dt>
      <dd class="value ${tone}">${value}</dd>
      ${detail !== undefined && html`<dd class="detail">${detail}</dd>`}
    </div>`;
  return html`<dl class="figures">${all.map((figure) => figure && one(figure))}</dl>`;
}

export function legend(entries: readonly (readonly [Tone, string] | false)[]): Html {
  return html`<ul class="legend">
    ${entries.map((entry) => entry && html`<li class="${entry[0]}">${entry[1]}</li>`)}
  </ul>`;
}

/** Parts of a whole, side by side in a bar, with their figures as text. */
export function meter(parts: readonly (readonly [Tone, number])[], whole: number, text: Content): Html {
  let before = 0;
  const bars = parts.map(([tone, value]) => {
    const [x, width] = [before, whole > 0 ? (100 * value) / whole : 0];
    before += width;
    return width > 0 && html`<rect class="${tone}" x="${x.toFixed(1)}%" width="${width.toFixed(1)}%" height="100%" />`;
  });
  return html`<span class="meter"><svg aria-hidden="true">${bars}</svg><span>${text}</span></span>`;
}

/** It sets the parameter `search`. */
export function searchForm(search: string): Html {
  return html`<form class="controls" role="search">
    <input
      type="search"
      name="search"
      value="${search}"
      placeholder="Part of a name"
      aria-label="Part of a name"
      aria-keyshortcuts="/"
    />
    <button class="button">Search <kbd>/</kbd></button>
  </form>`;
}
