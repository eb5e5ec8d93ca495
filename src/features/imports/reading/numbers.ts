// Numbers as banks and spreadsheets write them: -1,234.50, (1.234,50 €), 1 234,50-, 12.00 DR.
import { Exact, plainDigits, readings, readNumeral } from '../../../core/i18n/numerals.js';
import { currenciesNamed } from '../../../core/i18n/units.js';

export type Flow = 'in' | 'out';
export type DecimalMark = '.' | ',';

export interface Figure {
  /** Without a sign. It has two readings if it is like 1,234. */
  readings: string[];
  /** The decimal mark, if the figure shows it beyond doubt. */
  mark?: DecimalMark;
  negative: boolean;
  /** Where the cell says more than a minus does: CR, DR or a plus. */
  flow?: Flow;
  /** Any other text beside the digits, such as a currency or a percent sign. */
  unit: string;
}

const MAX_LENGTH = 40;
const PLAIN = /^(-?)(0|[1-9]\d*)(?:([.,])(\d\d?))?$/;
const WORDS = /^\p{L}{4}|^\P{Nd}*$/u;
const PARTS = /^(\D*?)((?:(?<!\p{L})[.,])?\d(?:[\d.,'’ ]*\d)?)(?:[eE]([-+]?\d{1,2}))?(?:[.,]-{1,2})?(\D*)$/u;
const MARKS = ['.', ','] as const;
const FLOW_WORD = /(?:^|\s)(?:(cr|c|h)|dr|db|d|s)\.?$/i;

export function readFigure(cell: string): Figure | undefined {
  const plain = PLAIN.exec(cell);
  if (plain) {
    const [, minus, whole = '', mark, fraction] = plain;
    const readings = [fraction ? `${whole}.${fraction}` : whole];
    return { readings, mark: mark as DecimalMark | undefined, negative: minus === '-', unit: '' };
  }
  return cell.length > MAX_LENGTH || WORDS.test(cell) ? undefined : readDressed(cell);
}

function readDressed(cell: string): Figure | undefined {
  const text = plainDigits(cell.normalize('NFKC')).replace(/[−–]/g, '-').replace(/^'/, '');
  const [, before = '', numeral, exponent, after = ''] = PARTS.exec(text) ?? [];
  if (!numeral) return undefined;
  const flowWord = FLOW_WORD.exec(after);
  const around = `${before} ${after.slice(0, flowWord?.index)}`;
  const signs = around.replace(/[^-+()]/g, '');
  const values = readings(numeral).map((value) => (exponent ? new Exact(`${value}e${exponent}`).toFixed() : value));
  if (values.length === 0 || !['', '-', '+', '()'].includes(signs) || (signs && flowWord)) return undefined;
  return {
    readings: values,
    mark: values.length === 1 && /[.,]/.test(numeral) ? MARKS.find((mark) => readNumeral(numeral, mark)) : undefined,
    negative: signs === '-' || signs === '()',
    flow: flowWord ? (flowWord[1] ? 'in' : 'out') : signs === '+' ? 'in' : undefined,
    unit: around.replace(/[-+()]/g, '').trim(),
  };
}

/** `INV-1` has digits too, and is no number. */
export function isQuantity({ unit }: Figure): boolean {
  return unit === '' || unit === '%' || currenciesNamed(unit).length > 0;
}

/** Without a sign. Undefined for a figure with two readings and no mark to choose by. */
export function magnitude({ readings: [first, second] }: Figure, mark: DecimalMark | undefined): string | undefined {
  if (second === undefined) return first;
  return mark && (mark === '.' ? first : second);
}
