// What a person reads about reminders and recurring reports.
import { DateTime } from 'luxon';
import type { Actor } from '../../core/auth/actor.js';
import { formatTimestamp } from '../../core/i18n/format.js';
import { type Phrase, phrase, say } from '../../core/i18n/phrase.js';
import type { Rule, Unit } from './rule.js';

export const TEXTS = {
  reminder: phrase('Reminder', 'Recordatorio', 'Lembrete', 'Erinnerung'),
  report: phrase('Scheduled report', 'Informe programado', 'Relatório agendado', 'Geplanter Bericht'),
  list: phrase(
    'Reminders and reports',
    'Recordatorios e informes',
    'Lembretes e relatórios',
    'Erinnerungen und Berichte',
  ),
  next: phrase('Next: {time}', 'Próxima vez: {time}', 'Próxima vez: {time}', 'Nächstes Mal: {time}'),
  late: phrase(
    'This was due on {time}.',
    'Estaba previsto para el {time}.',
    'Estava previsto para {time}.',
    'Das war fällig am {time}.',
  ),
  sample: phrase(
    'If it ran now: {basis}',
    'Si se ejecutara ahora: {basis}',
    'Se rodasse agora: {basis}',
    'Stand jetzt: {basis}',
  ),
  unknown: phrase(
    'You have no reminder or report #{id}.',
    'No tienes ningún recordatorio ni informe #{id}.',
    'Você não tem nenhum lembrete ou relatório #{id}.',
    'Du hast keine Erinnerung und keinen Bericht #{id}.',
  ),
  day: phrase('day {day}', 'día {day}', 'dia {day}', 'am {day}.'),
  lastDay: phrase('last day', 'último día', 'último dia', 'am letzten Tag'),
};

const REPEATS: Record<Unit, [each: Phrase, several: Phrase]> = {
  day: [
    phrase('Every day', 'Cada día', 'Todo dia', 'Jeden Tag'),
    phrase('Every {n} days', 'Cada {n} días', 'A cada {n} dias', 'Alle {n} Tage'),
  ],
  week: [
    phrase('Every week', 'Cada semana', 'Toda semana', 'Jede Woche'),
    phrase('Every {n} weeks', 'Cada {n} semanas', 'A cada {n} semanas', 'Alle {n} Wochen'),
  ],
  month: [
    phrase('Every month', 'Cada mes', 'Todo mês', 'Jeden Monat'),
    phrase('Every {n} months', 'Cada {n} meses', 'A cada {n} meses', 'Alle {n} Monate'),
  ],
  quarter: [
    phrase('Every quarter', 'Cada trimestre', 'Todo trimestre', 'Jedes Quartal'),
    phrase('Every {n} quarters', 'Cada {n} trimestres', 'A cada {n} trimestres', 'Alle {n} Quartale'),
  ],
  year: [
    phrase('Every year', 'Cada año', 'Todo ano', 'Jedes Jahr'),
    phrase('Every {n} years', 'Cada {n} años', 'A cada {n} anos', 'Alle {n} Jahre'),
  ],
};

/** How it repeats, if it does, and when it runs next. */
export function describeTiming({ locale, timezone }: Actor, rule: Rule | null | undefined, next: Date): string[] {
  const time = `${formatTimestamp(next.toISOString(), locale, timezone)} (${timezone})`;
  if (!rule?.unit) return [time];
  const { unit, every = 1, weekdays = [], dayOfMonth: day } = rule;
  const names = weekdays.map((weekday) => DateTime.utc(2024, 1, weekday, { locale }).weekdayLong);
  const inMonth = day && unit !== 'year' && say(locale, day === 31 ? TEXTS.lastDay : TEXTS.day, { day });
  const repeat = say(locale, REPEATS[unit][every > 1 ? 1 : 0], { n: every });
  return [[repeat, ...names, inMonth].filter(Boolean).join(', '), say(locale, TEXTS.next, { time })];
}
