import { element } from './dom.js';

const TAGS = { '*': 'strong', _: 'em', '~': 's' };
const TOKEN = new RegExp(
  [
    '```(?<block>[^]+?)```',
    '`(?<code>[^`\\n]+)`',
    '^> (?<quote>.*)\\n?',
    '^(?<indent> *)[-*] ',
    '(?<url>https?://[^\\s<>]*[^\\s<>.,;:!?)*_~])',
    '(?<![\\p{L}\\p{N}])(?<mark>[*_~])(?!\\s)(?<inner>.+?)(?<!\\s)\\k<mark>(?![\\p{L}\\p{N}])',
  ].join('|'),
  'gmu',
);

/** WhatsApp's markup as a list of nodes and strings. */
export function renderMarkup(text) {
  const nodes = [];
  let end = 0;
  for (const match of text.matchAll(TOKEN)) {
    nodes.push(text.slice(end, match.index), renderToken(match.groups));
    end = match.index + match[0].length;
  }
  return [...nodes, text.slice(end)];
}

function renderToken({ block, code, quote, indent, url, mark, inner }) {
  if (mark) return element(TAGS[mark], {}, ...renderMarkup(inner));
  if (url) return element('a', { href: url, target: '_blank', rel: 'noreferrer' }, url);
  if (quote !== undefined) return element('blockquote', {}, ...renderMarkup(quote));
  if (indent !== undefined) return `${indent}• `;
  return element('code', {}, block ?? code);
}
