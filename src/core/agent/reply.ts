// Builds the reply. Only cards rendered by code say that something was done, and code's remarks follow the model's.

import type { Done, Reply, Result } from '../actions/action.js';
import { reasonFor } from '../actions/results.js';
import type { Actor } from '../auth/actor.js';
import { say } from '../i18n/translate.js';
import { toWhatsAppMarkup } from '../messaging/format/markup.js';
import type { Choice } from '../messaging/types.js';
import { TEXTS } from '../texts.js';
import { holdsQuestion } from './reply-check/claims.js';
import { figuresStated } from './reply-check/figures.js';
import type { Report } from './task.js';
import { isWarning, reasonIn } from './turn-state.js';

const MAX_FINDINGS = 3;
const MAX_BASIS_CHARACTERS = 120;
/** "All set!" adds nothing to a card. */
const MAX_ASSENT_WORDS = 3;
/** As many as fit in a button's id. More changes get more buttons. */
const MAX_UNDO_IDS = 22;

/** Cards and words go in one message. Each question needs its own, for its own buttons. */
export function toReplies(locale: string, results: Result[], words: string[] = []): Reply[] {
  // A repeated write gave its first result again.
  const distinct = [...new Map(results.map((result) => [JSON.stringify(result), result])).values()];
  const done = distinct.filter((result) => result.status === 'done');
  const cards = done.filter((result) => result.wrote);
  const caveats = new Set(done.map((result) => result.caveat));
  const text = [...done.filter(isShown).map((result) => result.text), ...words, ...caveats]
    .filter(Boolean)
    .join('\n\n');
  const records = (cards.length > 0 ? cards : done).flatMap((result) => result.records);
  const choices = undoButton(
    locale,
    cards.flatMap((card) => card.changeId ?? []),
  );
  const questions = distinct.flatMap((result) => (result.status === 'waiting' ? [result.reply] : []));
  const files = done.flatMap((result) => result.files ?? []);
  return [...(text || files.length > 0 ? [{ text, choices, records, files }] : []), ...questions];
}

/** What has to be said about a result that no model will put into words. */
export function wordsFor(actor: Actor, result: Result): string[] {
  if (result.status === 'refused') return [`⚠️ ${reasonFor(actor, result)}`];
  return result.status === 'done' && !isShown(result) ? [result.text] : [];
}

export function undoButton(locale: string, changeIds: number[]): Choice[] {
  return Array.from({ length: Math.ceil(changeIds.length / MAX_UNDO_IDS) }, (_, place) => {
    const start = place * MAX_UNDO_IDS;
    const ids = changeIds.slice(start, start + MAX_UNDO_IDS);
    const title =
      ids.length === changeIds.length
        ? say(locale, TEXTS.undo.button, { count: ids.length })
        : `${say(locale, TEXTS.undo.button, { count: 1 })} ${start + 1}–${start + ids.length}`;
    return { id: `undo:${ids.join()}`, title };
  });
}

/** The agents' words to go beside their cards, followed by code's own remarks on the turn. */
export function toWords(actor: Actor, reports: Report[], settled: Result[] = []): string[] {
  const { locale } = actor;
  const results = [...settled, ...reports.flatMap(({ entries }) => entries.map((entry) => entry.result))];
  const wrote = results.some((result) => (result.status === 'done' && result.wrote) || isWarning(result));
  const parts = reports.map((report) => partOf(actor, report));
  const words = [...new Set(parts.map((part) => part.text).filter(Boolean))];
  if (words.length === 0)
    return results.some(isShown)
      ? []
      : [say(locale, TEXTS.replies.unable), `_${say(locale, TEXTS.replies.nothingChanged)}_`];

  const bases = [...new Set(parts.flatMap((part) => part.bases))];
  if (bases.length > 0) return [...words, basisLine(locale, bases)];
  const isCodeAlone = parts.every((part) => !part.text || part.isRendered);
  // With nothing read, a figure can only be the user's own guess given back.
  const isUnbacked = results.length === 0 && words.some((text) => figuresStated(text, locale).length > 0);
  const closing = wrote
    ? TEXTS.replies.nothingElse
    : isUnbacked
      ? TEXTS.replies.nothingRead
      : TEXTS.replies.nothingChanged;
  return isCodeAlone ? words : [...words, `_${say(locale, closing)}_`];
}

/** One line. Where it has no room for all that was read, it has the last, since an answer mostly rests on that. */
function basisLine(locale: string, bases: string[]): string {
  const all = bases.join('; ');
  const fits = bases.length === 1 || all.length <= MAX_BASIS_CHARACTERS;
  const shown = fits ? all : `${bases.at(-1)} (${say(locale, TEXTS.replies.moreRead, { count: bases.length - 1 })})`;
  return `🔎 ${say(locale, TEXTS.replies.onlyRead)}: ${shown}`;
}

function partOf(
  actor: Actor,
  { text, trouble, entries, hasFailedWrite }: Report,
): { text: string; bases: string[]; isRendered?: boolean } {
  const { locale } = actor;
  const results = entries.map((entry) => entry.result);
  const warnings = results.filter(isWarning).flatMap((result) => wordsFor(actor, result));
  if (warnings.length > 0) return { text: warnings.join('\n\n'), bases: [], isRendered: true };
  const findings = results.filter((result): result is Done => result.status === 'done' && result.basis !== undefined);
  const finals = results.filter((result): result is Done => result.status === 'done' && result.isFinal === true);
  // Beside a checked answer, a model could add the very claim that failed the check. So code says all that is said.
  if (finals.length > 0 && !hasFailedWrite) {
    const tables = finals.flatMap(({ records }) => records.map(({ table }) => table));
    const others = findings.filter(({ records }) => !records.some(({ table }) => tables.includes(table)));
    return { text: others.map((each) => each.text).join('\n\n'), bases: [], isRendered: true };
  }
  if (results.some(isShown)) {
    const isWorthSaying = hasFailedWrite || holdsQuestion(text) || text.split(/\s+/).length > MAX_ASSENT_WORDS;
    if (text && isWorthSaying) return { text: toWhatsAppMarkup(text), bases: [] };
    return {
      text: hasFailedWrite || trouble === 'unfinished' ? say(locale, TEXTS.replies.partly) : '',
      bases: [],
      isRendered: true,
    };
  }
  if (text) return { text: toWhatsAppMarkup(text), bases: findings.flatMap(({ basis }) => basis ?? []) };
  if (findings.length > 0 && !hasFailedWrite) {
    return {
      text: findings
        .slice(-MAX_FINDINGS)
        .map((each) => each.text)
        .join('\n\n'),
      bases: [],
      isRendered: true,
    };
  }
  if (!trouble && !hasFailedWrite) return { text: '', bases: [] };
  const refusal = results.findLast(reasonIn);
  if (refusal) return { text: wordsFor(actor, refusal).join(), bases: [] };
  return { text: say(locale, trouble === 'declined' ? TEXTS.replies.declined : TEXTS.replies.unable), bases: [] };
}

function isShown(result: Result): boolean {
  return result.status === 'waiting' || (result.status === 'done' && (result.wrote || result.isFinal === true));
}
