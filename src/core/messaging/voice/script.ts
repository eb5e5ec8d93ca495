// What a voice reply says: the words of the text reply, which have passed the reply check, without what is for the eye.
import type { Reply } from '../../actions/action.js';
import { readUndoButton } from '../../agent/undo-buttons.js';
import { say } from '../../i18n/translate.js';
import { TEXTS } from '../../texts.js';
import { withoutMarkup } from '../format/markup.js';

/** About a minute of speech. */
const MAX_CHARACTERS = 600;

/** The echo of what was heard is nobody's checked words, and the line on what was read is for looking up. */
const UNSPOKEN_LINE = /^(?:🎤|🔎).*/gmu;
const ID_OR_LINK = / ?(?:#\d+\b|https?:\/\/\S+)/g;
const PICTURES = /[\p{Extended_Pictographic}\p{Emoji_Modifier}\p{Regional_Indicator}\u2580-\u259f]|\ufe0f|\u20e3|```/gu;

/** Undefined when there is nothing to say. */
export function scriptFor(replies: Reply[], locale: string): string | undefined {
  const lines = replies
    .flatMap(({ text }) => text.replace(UNSPOKEN_LINE, '').split('\n'))
    .map((line) => toSentence(line, locale))
    .filter((line) => /[\p{L}\p{N}]/u.test(line));
  if (lines.length === 0) return undefined;

  // Only whole sentences, so that no figure is cut or parted from what it measures.
  const segmenter = new Intl.Segmenter(locale, { granularity: 'sentence' });
  const sentences = lines.flatMap((line) =>
    line.length > MAX_CHARACTERS ? [...segmenter.segment(line)].map(({ segment }) => segment.trim()) : line,
  );
  let room = MAX_CHARACTERS;
  const fitting = sentences.filter(({ length }) => {
    room -= length;
    return room >= 0;
  });
  const isAsking = replies.some(({ choices = [] }) => choices.some(({ id }) => !readUndoButton(id)));
  return [
    ...fitting,
    ...(fitting.length < sentences.length ? [say(locale, TEXTS.voice.more)] : []),
    ...(isAsking ? [say(locale, TEXTS.voice.tap)] : []),
  ].join('\n');
}

function toSentence(line: string, locale: string): string {
  const words = withoutMarkup(line.replace(PICTURES, '').replace(ID_OR_LINK, ''))
    .replace(/^\s*[-•>*] /, '')
    .replaceAll(' → ', `, ${say(locale, TEXTS.voice.now)} `)
    .replace(/ [·›|] /g, ', ')
    .replace(/\s+/g, ' ')
    .replace(/^[ :,]+/, '')
    .trim();
  return /[\p{Sentence_Terminal}:]$/u.test(words) ? words : `${words}.`;
}
