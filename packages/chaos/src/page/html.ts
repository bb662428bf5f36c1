// HTML in which text stays text: whatever is put into a template is escaped, unless it is itself a template.

import { printable } from '@gecos/media';

export class Html {
  readonly source: string;

  constructor(source: string) {
    this.source = source;
  }
}

type Content = Html | string | number | false | undefined | readonly Content[];

/** Longer text is cut, which with the limits on rows bounds the size of a page. */
const MAX_TEXT_CHARACTERS = 2000;

function sourceOf(content: Content): string {
  if (content instanceof Html) return content.source;
  if (content === false || content === undefined) return '';
  if (typeof content === 'object') return content.map(sourceOf).join('');
  const text = `${content}`;
  const shown = text.length > MAX_TEXT_CHARACTERS ? `${text.slice(0, MAX_TEXT_CHARACTERS)}…` : text;
  return printable(shown).replace(/[&<>"']/g, (glyph) => `&#${glyph.charCodeAt(0)};`);
}

export function html(parts: TemplateStringsArray, ...contents: Content[]): Html {
  return new Html(parts.map((part, at) => part + sourceOf(contents[at])).join(''));
}
