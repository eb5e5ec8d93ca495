import type { Command } from '../../core/agent/assistant.js';
import { fold } from '../../core/i18n/fold.js';
import { keywords } from '../../core/i18n/keywords.js';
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
  read(text) {
    const period = readPeriod(text);
    return period ? { action: 'report', input: { period } } : undefined;
  },
};

/** The period that the words after a quick command name, if they name one. */
export function readPeriod(text: string): string | undefined {
  const words = fold(text).replace(/\s+/g, ' ');
  const named = Object.entries(PERIODS).find(([, names]) => names.includes(words))?.[0];
  const period = named ?? words.replace(' ', '_').replace('-q', '-Q');
  return PERIOD.test(period) ? period : undefined;
}
