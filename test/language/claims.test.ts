import { describe, expect, it } from 'vitest';
import { claimsWrite } from '../../src/language/claims.js';

describe('a write', () => {
  it.each([
    'Saved!',
    'Lunch ✅',
    'I’ve recorded €12 for lunch.',
    'No problem, I deleted it.',
    'Done. Anything else?',
    'Saved, anything else?',
    'The invoice has been sent.',
    'Expense added: $12.',
    'Added Acme as a customer.',
    'Logged $4 for parking yesterday.',
    'He guardado el gasto.',
    'Ya lo eliminé.',
    '¡Listo!',
    'Gasto registrado.',
    'Se ha enviado la factura.',
    'Registrei a despesa.',
    'A fatura foi enviada.',
    'Despesa salva com sucesso!',
    'Ich habe 12,50 € am 3. Mai gebucht.',
    'Die Ausgabe wurde gelöscht.',
    'Gespeichert.',
    'Erledigt 👍',
  ])('is claimed by "%s"', (text) => expect(claimsWrite(text)).toBe(true));

  it.each([
    'Shall I save it?',
    'I can record expenses.',
    'You recorded 3 expenses.',
    "I haven't saved anything.",
    'Nothing was saved.',
    'I added up the rows.',
    'The invoice was sent on May 3.',
    'Once it is saved, you can undo it.',
    'Gastos registrados en mayo: 3',
    'No he guardado nada.',
    '¿Quieres que lo guarde?',
    'No hay ningún gasto registrado.',
    'Não registrei nada.',
    'Você registrou 3 despesas.',
    'Ich habe nichts gespeichert.',
    'Du hast 3 Ausgaben erfasst.',
    'Soll ich das speichern?',
    'Die Rechnung wurde am 3. Mai erstellt.',
  ])('is not claimed by "%s"', (text) => expect(claimsWrite(text)).toBe(false));
});
