import type { Command, CommandMessage } from '../../core/agent/assistant.js';
import type { Actor } from '../../core/auth/actor.js';
import { daysNamed, monthNamed } from '../../core/i18n/days.js';
import { fold } from '../../core/i18n/fold.js';
import { keywords } from '../../core/i18n/keywords.js';
import { localDay } from '../../core/i18n/region.js';
import { TEXTS } from './texts.js';

const PERIODS: Record<string, string[]> = {
  this_month: ['', ...keywords(TEXTS.commands.reportMonth)],
  today: keywords(TEXTS.commands.reportToday),
  this_week: keywords(TEXTS.commands.reportWeek),
  this_quarter: keywords(TEXTS.commands.reportQuarter),
  this_year: keywords(TEXTS.commands.reportYear),
  last_month: keywords(TEXTS.commands.reportLastMonth),
  last_quarter: keywords(TEXTS.commands.reportLastQuarter),
  last_year: keywords(TEXTS.commands.reportLastYear),
};
const PERIOD = /^(today|yesterday|(this|last)_(week|month|quarter|year)|[12]\d{3}(-(0[1-9]|1[0-2]|Q[1-4]))?)$/;

export const reportCommand: Command = {
  names: keywords(TEXTS.commands.reportName),
  help: TEXTS.commands.report,
  section: 'reports',
  read(text, actor, _app, message) {
    const period = readPeriod(text, actor, message);
    return period ? { action: 'report', input: { period } } : undefined;
  },
};

/** The period that the words after a quick command name, if they name one. */
export function readPeriod(text: string, actor: Actor, message?: CommandMessage): string | undefined {
  const words = fold(text).replace(/\s+/g, ' ');
  const named = Object.entries(PERIODS).find(([, names]) => names.includes(words))?.[0];
  const period = named ?? words.replace(' ', '_').replace('-q', '-Q');
  if (PERIOD.test(period)) return period;
  const today = localDay(new Date(message?.at ?? Date.now()), actor.timezone);
  return monthNamed(words, actor.locale, today) ?? daysNamed(words, actor.locale, today).find(({ rest }) => !rest)?.day;
}
