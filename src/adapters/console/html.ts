// Markup is made with the `html` tag and in no other way, so whatever is put into it stays text.

export class Html {
  constructor(readonly markup: string) {}
}

export type Content = Html | string | number | false | null | undefined | readonly Content[];

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };
const EMPHASIS = /(?<![\p{L}\p{N}])([*_])(?!\s)(.+?)(?<!\s)\1(?![\p{L}\p{N}])/gu;

/** Values in attributes must stand between quotes. */
export function html(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.reduce((markup, part, index) => markup + render(values[index - 1]) + part));
}

function render(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (Array.isArray(content)) return content.map(render).join('');
  if (content === false || content === null || content === undefined) return '';
  return String(content).replace(/[&<>"']/g, (character) => ENTITIES[character] ?? character);
}

/** A text of Kontor's with WhatsApp's bold and italics. Addresses in it do not become links. */
export function chatText(text: string): Html {
  const parts: Content[] = [];
  let end = 0;
  for (const { 0: whole, 1: mark, 2: inner, index } of text.matchAll(EMPHASIS)) {
    parts.push(text.slice(end, index), mark === '*' ? html`<strong>${inner}</strong>` : html`<em>${inner}</em>`);
    end = index + whole.length;
  }
  return html`<p class="words" dir="auto">${parts}${text.slice(end)}</p>`;
}

/** A chat points to a command as in "3 lines to check (/review)", which nobody can send from a page. */
export function withoutCommands(text: string): string {
  return text.replace(/ \(\/[\p{L}\p{M}]+\)(?=\p{P}?$)/gmu, '');
}

/** An address in the console. Parameters without a value are left out. */
export function at(path: (string | number | bigint)[], query: Record<string, string | null | undefined> = {}): string {
  const given = Object.entries(query).filter((pair): pair is [string, string] => Boolean(pair[1]));
  const address = ['/console', ...path.map((part) => encodeURIComponent(String(part)))].join('/');
  return given.length > 0 ? `${address}?${new URLSearchParams(given)}` : address;
}
