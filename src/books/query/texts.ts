import type { Phrase } from '../../language/phrase.js';

export const TEXTS = {
  person: { en: 'Person', es: 'Persona', pt: 'Pessoa', de: 'Person' },
  firstName: { en: 'First name', es: 'Nombre', pt: 'Nome', de: 'Vorname' },
  lastName: { en: 'Last name', es: 'Apellido', pt: 'Sobrenome', de: 'Nachname' },

  day: { en: 'day', es: 'día', pt: 'dia', de: 'Tag' },
  week: { en: 'week', es: 'semana', pt: 'semana', de: 'Woche' },
  month: { en: 'month', es: 'mes', pt: 'mês', de: 'Monat' },
  quarter: { en: 'quarter', es: 'trimestre', pt: 'trimestre', de: 'Quartal' },
  year: { en: 'year', es: 'año', pt: 'ano', de: 'Jahr' },
  quarterOf: { en: 'Q{quarter} {year}', es: 'T{quarter} {year}', pt: 'T{quarter} {year}', de: 'Q{quarter} {year}' },
  since: { en: 'from {date}', es: 'desde el {date}', pt: 'desde {date}', de: 'ab {date}' },
  until: { en: 'until {date}', es: 'hasta el {date}', pt: 'até {date}', de: 'bis {date}' },
  allTime: { en: 'all time', es: 'todas las fechas', pt: 'todas as datas', de: 'gesamter Zeitraum' },

  sum: { en: 'total', es: 'total', pt: 'total', de: 'Summe' },
  avg: { en: 'average', es: 'promedio', pt: 'média', de: 'Durchschnitt' },
  min: { en: 'minimum', es: 'mínimo', pt: 'mínimo', de: 'Minimum' },
  max: { en: 'maximum', es: 'máximo', pt: 'máximo', de: 'Maximum' },
  count: { en: 'count', es: 'cantidad', pt: 'quantidade', de: 'Anzahl' },
  distinct: { en: 'different', es: 'distintos', pt: 'distintos', de: 'verschiedene' },

  or: { en: 'or', es: 'o', pt: 'ou', de: 'oder' },
  contains: { en: 'contains', es: 'contiene', pt: 'contém', de: 'enthält' },
  not_contains: { en: 'does not contain', es: 'no contiene', pt: 'não contém', de: 'enthält nicht' },
  empty: { en: 'is empty', es: 'sin valor', pt: 'sem valor', de: 'ist leer' },
  not_empty: { en: 'is not empty', es: 'con valor', pt: 'com valor', de: 'ist nicht leer' },
  with: { en: 'with {table}', es: 'con {table}', pt: 'com {table}', de: 'mit {table}' },
  without: { en: 'without {table}', es: 'sin {table}', pt: 'sem {table}', de: 'ohne {table}' },
  anyCurrency: { en: 'in any currency', es: 'en cualquier moneda', pt: 'em qualquer moeda', de: 'in jeder Währung' },
  by: { en: 'by {groups}', es: 'por {groups}', pt: 'por {groups}', de: 'nach {groups}' },
  yourRecords: { en: 'your records', es: 'tus registros', pt: 'seus registros', de: 'deine Einträge' },
  allRecords: { en: "everyone's records", es: 'registros de todos', pt: 'registros de todos', de: 'Einträge aller' },

  minus: { en: 'minus', es: 'menos', pt: 'menos', de: 'minus' },
  difference: { en: 'difference', es: 'diferencia', pt: 'diferença', de: 'Differenz' },
  change: { en: 'change', es: 'variación', pt: 'variação', de: 'Veränderung' },
  margin: { en: 'margin', es: 'margen', pt: 'margem', de: 'Marge' },
  ratio: { en: 'ratio', es: 'proporción', pt: 'proporção', de: 'Verhältnis' },

  noData: { en: 'no data', es: 'sin datos', pt: 'sem dados', de: 'keine Daten' },
  rows: {
    en: '{count} rows, first: {row}',
    es: '{count} filas, la primera: {row}',
    pt: '{count} linhas, a primeira: {row}',
    de: '{count} Zeilen, die erste: {row}',
  },
  cut: {
    en: 'Showing {shown} of {count}.',
    es: 'Se muestran {shown} de {count}.',
    pt: 'Mostrando {shown} de {count}.',
    de: '{shown} von {count} angezeigt.',
  },
} satisfies Record<string, Phrase>;
