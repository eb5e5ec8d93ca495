import type { Command } from '../../core/agent/assistant.js';
import { fold } from '../../core/i18n/fold.js';
import { TEXTS } from './texts.js';

const PERIODS: Record<string, string[]> = {
  this_month: ['', 'month', 'mes', 'monat'],
  today: ['hoy', 'hoje', 'heute'],
  this_week: ['week', 'semana', 'woche'],
  this_quarter: ['quarter', 'trimestre', 'quartal'],
  this_year: ['year', 'ano', 'jahr'],
  last_month: ['mes pasado', 'mes passado', 'letzter monat'],
};
const PERIOD = /^(today|yesterday|(this|last)_(week|month|quarter|year)|[12]\d{3}(-(0[1-9]|1[0-2]|Q[1-4]))?)$/;

export const reportCommand: Command = {
  names: ['report', 'informe', 'relatorio', 'bericht'],
  help: TEXTS.commands.report,
  read(text) {
    const words = fold(text).replace(/\s+/g, ' ');
    const named = Object.entries(PERIODS).find(([, names]) => names.includes(words))?.[0];
    const period = named ?? words.replace(' ', '_').replace('-q', '-Q');
    return PERIOD.test(period) ? { action: 'report', input: { period } } : undefined;
  },
};
