// Draws messages.
import { button, byId, element, icon } from './dom.js';
import { renderFile } from './file.js';
import { renderMarkup } from './markup.js';
import { renderVoice } from './voice.js';

const clock = new Intl.DateTimeFormat(undefined, { timeStyle: 'short' });

export function renderMessage(bubble, { quoted, onTap, onReply }) {
  const body = bubble.isAudio
    ? renderVoice(bubble.id)
    : element('div', { className: 'text', dir: 'auto' }, ...renderMarkup(bubble.text));
  const reply = button('icon reply', onReply, icon('reply'));
  reply.ariaLabel = 'Reply';
  return element(
    'article',
    // A touch gives it focus, which shows the reply button where nothing can hover.
    { className: `message ${bubble.from}`, ariaLabel: author(bubble), tabIndex: -1 },
    element(
      'div',
      { className: 'bubble' },
      quoted && element('blockquote', { className: 'quote' }, ...renderQuote(quoted)),
      bubble.file && renderFile(bubble.id, bubble.file),
      element('div', { className: 'content' }, body, renderStamp(bubble)),
      ...renderChoices(bubble, onTap),
    ),
    reply,
  );
}

export function renderQuote(bubble) {
  const text = element('span', {}, ...renderMarkup(bubble.text)).textContent;
  return [element('b', {}, author(bubble)), bubble.isAudio ? 'Voice message' : text || bubble.file?.name || ''];
}

export function renderStamp({ at, status }) {
  const ticks = status && icon(status === 'sent' ? 'tick' : 'ticks', status);
  ticks?.classList.add(status);
  return element('span', { className: 'stamp' }, clock.format(at), ticks);
}

function author(bubble) {
  return bubble.from === 'kontor' ? 'Kontor' : 'You';
}

function renderChoices({ choices, listLabel }, onTap) {
  if (listLabel) return [button('choice', () => openList(listLabel, choices, onTap), icon('list'), listLabel)];
  return choices.map((choice) => button('choice', () => onTap(choice), choice.title));
}

function openList(label, choices, onTap) {
  const dialog = byId('list');
  const rows = choices.map((choice) => {
    const choose = () => {
      dialog.close();
      onTap(choice);
    };
    return button('list-row', choose, choice.title, choice.description && element('small', {}, choice.description));
  });
  byId('list-title').textContent = label;
  byId('rows').replaceChildren(...rows);
  byId('close-list').onclick = () => dialog.close();
  dialog.showModal();
}
