// What Kontor says about itself: its commands, and what to do when it has no working model.
import type { Actor } from '../auth/actor.js';
import { say } from '../i18n/translate.js';
import { oneLine } from '../tables/display.js';
import { TEXTS } from '../texts.js';
import { type Assistant, HELP_SECTIONS } from './assistant.js';

const MAX_NAMED_ADMINS = 3;

/** `advice` is given where there is no model. */
export function help({ greeting, commands }: Assistant, { locale, role }: Actor, advice?: string): string {
  const sections = HELP_SECTIONS.filter((name) => name !== 'admin' || role === 'admin').flatMap((name) => {
    const lines = commands.filter(({ section = 'more' }) => section === name).map((each) => say(locale, each.help));
    return lines.length > 0 ? [`*${say(locale, TEXTS.helpSections[name])}*`, ...lines].join('\n') : [];
  });
  if (advice) return [say(locale, TEXTS.help.noModel), ...sections, advice].join('\n\n');
  const list = sections.length > 0 ? [say(locale, TEXTS.help.commands), ...sections] : [];
  return [say(locale, greeting), ...list].join('\n\n');
}

/** An admin is told what to do, and anyone else whom to ask. */
export function modelAdvice({ kind, role, locale }: Actor, trouble: 'missing' | 'refused', admins: Actor[]): string {
  const isMissing = trouble === 'missing';
  if (kind === 'user' && role === 'admin') return say(locale, isMissing ? TEXTS.model.setUp : TEXTS.model.mend);
  const names = admins.slice(0, MAX_NAMED_ADMINS).map(({ name }) => oneLine(name));
  const who = new Intl.ListFormat(locale, { type: 'disjunction' }).format(kind === 'user' ? names : []);
  const text = isMissing ? TEXTS.model.askToSetUp : TEXTS.model.askToMend;
  return say(locale, text, { who: who || say(locale, TEXTS.model.anAdmin) });
}
