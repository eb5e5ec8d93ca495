// What a number does in its sentence, told from the words around it.
import { oneOf, pattern } from './pattern.js';
import type { Figure } from './stated.js';

const RECORD = oneOf(
  'expenses? invoices? customers? clients? records? entry entries payments? sales? orders? transactions? receipts?',
  'purchases? tasks? projects? gastos? facturas? clientes? registros? pagos? ventas? pedidos? compras? tareas?',
  'proyectos? ingresos? despesas? faturas? lançamentos? vendas? pagamentos? receitas? tarefas? projetos?',
  'ausgaben? einnahmen? rechnung(?:en)? kunden? eintrag einträgen? buchung(?:en)? zahlung(?:en)? belegen? aufgaben?',
);
const COUNTS_RECORDS = pattern`^ (?:\p{L}{4,} )?${RECORD}`;
const UNIT = oneOf('h hrs? hours? days? times km horas? d[ií]as? veces vezes stunden? tagen? mal');
const MEASURES = pattern`^ ?${UNIT}`;
const PLURAL_NEXT = pattern`^ (?!${oneOf('is was has las los das dos nos mais es when then wurden haben stehen')})\p{L}{2,}(?:s|en)(?!\p{L})`;
const RESULT_BEFORE = pattern`(?:[:=]|${oneOf(
  'total spent paid costs? owes? have has had is was are were found c[ao]mes?_to gastaste tienes hay es son fue fueron',
  'gastou tem é são foi foram',
  'insgesamt hast hat ist sind war waren beträgt',
)}) $`;
const PART_BEFORE = pattern`${oneOf(
  'of_which of_these of_those other first last davon anderen ersten letzten cuales quais otr[oa]s outr[oa]s',
)},? (?:\p{L}+ )?$`;
const ARTICLE_BEFORE = pattern`${oneOf('the these those die den diese[nr]? l[oa]s [oa]s est[oa]s es[st]?[ea]s')} $`;
const PART_AFTER = pattern`^ ${oneOf('of are were is was davon sind de_ell[oa]s del[ae]s están estão')}`;
const EXAMPLE_BEFORE = pattern`${oneOf(String.raw`e\.g example ejemplo exemplo z\._?b beispiel\p{L}*`)}|${oneOf('like')}(?::| ["“‘'*_/])`;

/** The largest number that prose spells out in passing: "the two months", "three things". */
const MAX_IN_PASSING = 4;

export function countsRecords({ after }: Figure): boolean {
  return COUNTS_RECORDS.test(after);
}

/** "Two of them", "the other three": some of the rows, picked by a rule that only the sentence knows. */
export function countsPart(figure: Figure): boolean {
  const { before, after } = figure;
  return PART_BEFORE.test(before) || PART_AFTER.test(after) || (ARTICLE_BEFORE.test(before) && isSmall(figure));
}

function isSmall({ readings }: Figure): boolean {
  return readings.every(({ value }) => Number(value) <= MAX_IN_PASSING);
}

/** Whether a number may name a record, a day or a place in a list, because it counts and measures nothing. */
export function mayName(figure: Figure): boolean {
  const { before, after, isSpelled } = figure;
  const counts = countsRecords(figure) || MEASURES.test(after) || PLURAL_NEXT.test(after);
  return !isSpelled && !counts && !RESULT_BEFORE.test(before);
}

/** Whether a figure says nothing about the books: it is an example, a proposal or a manner of speaking. */
export function isAside(figure: Figure, hasResults: boolean): boolean {
  const { kind, before, after, isSpelled, readings } = figure;
  if (!hasResults && EXAMPLE_BEFORE.test(before)) return true;
  if (kind !== 'number') return false;
  // "Zero invoices" says no more than "no invoices".
  if (isSpelled && readings[0]?.value === '0') return true;
  if (countsRecords(figure)) return false;
  if (readings.every(({ step }) => step === '1') && /^[^.!:;,–—]*\?/.test(after) && !RESULT_BEFORE.test(before))
    return true;
  return isSpelled && !MEASURES.test(after) && isSmall(figure);
}
