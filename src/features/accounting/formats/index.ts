// A journal as a file for another program.
import { Refusal } from '../../../core/refusal.js';
import type { Days, Journal } from '../journal/journal.js';
import { toBeancount } from './beancount.js';
import { toCsv } from './csv.js';
import { toDatev } from './datev.js';
import type { FormatName } from './names.js';

export interface JournalFile {
  name: string;
  mimeType: string;
  content: AsyncIterable<Uint8Array>;
}

const FORMATS = {
  beancount: { write: toBeancount, name: 'journal_*.beancount', mimeType: 'text/plain; charset=utf-8' },
  csv: { write: toCsv, name: 'journal_*.csv', mimeType: 'text/csv; charset=utf-8' },
  datev: { write: toDatev, name: 'EXTF_Buchungsstapel_*.csv', mimeType: 'text/csv; charset=windows-1252' },
};

/** Refuses before the first byte is written. */
export function journalFile(format: FormatName, journal: Journal): JournalFile {
  const { first, last } = journal.head;
  const reason = whyNot(format, journal.head);
  if (reason) throw Refusal.plain('invalid', reason, 'period');
  const { write, name, mimeType } = FORMATS[format];
  return { name: name.replace('*', `${first}_${last}`), mimeType, content: write(journal) };
}

/** DATEV's dates have no year. */
export function whyNot(format: FormatName, { first, last }: Days): string | undefined {
  if (format !== 'datev' || first.slice(0, 4) === last.slice(0, 4)) return undefined;
  return `A DATEV batch holds one calendar year, and ${first}..${last} has more. Ask for each year by itself.`;
}
