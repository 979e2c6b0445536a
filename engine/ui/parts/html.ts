import { html as escaping } from 'hono/html';
import type { HtmlEscapedString } from 'hono/utils/html';

export type Html = HtmlEscapedString;

/** Text is escaped, `false` and `undefined` are left out, and only what `html` made is markup. */
export type Content = Html | string | number | false | undefined | readonly Content[];

/** Hono's template, for content that holds no promise. */
export const html = escaping as (strings: TemplateStringsArray, ...values: Content[]) => Html;

/** A colour of the style sheet. The policy of the pages forbids inline styles, so marks are coloured by class. */
export type Tone = 'good' | 'bad' | 'warn' | 'accent' | 'quiet' | 'local' | 'remote' | 'throttled' | `series-${number}`;

const SERIES = 8;

/** The same colour for the same id on every page. */
export function seriesTone(id: number): Tone {
  return `series-${id % SERIES}`;
}

/** Text in which backquotes mark code. */
export function withCode(text: string): Content {
  return text.split(/`([^`]+)`/).map((piece, index) => (index % 2 === 1 ? html`<code>${piece}</code>` : piece));
}
