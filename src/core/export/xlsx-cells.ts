// A workbook's cells and their styles, in SpreadsheetML (ECMA-376). No cell is ever a formula.
import type { Value } from '../tables/table.js';
import { escapeXml } from './xml.js';

export type Format = 'text' | 'number' | 'money' | 'percent' | 'date' | 'timestamp';

export interface Cell {
  value: Value;
  /** A value that does not fit it, such as a number with too many digits, is written as text. */
  format?: Format;
  look?: keyof typeof LOOKS;
}

export const NAMESPACE = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';
const FIGURES: Format[] = ['number', 'money', 'percent'];
const MAX_TEXT = 32_767;
const MAX_DIGITS = 15;
const DAY_MS = 86_400_000;
const EPOCH = Date.UTC(1899, 11, 30);
/** Spreadsheets disagree about earlier days, since Excel counts a 29 February 1900. */
const FIRST_SERIAL = 61;

const FONTS = [
  '<sz val="11"/>',
  '<b/><sz val="11"/>',
  '<b/><sz val="14"/>',
  '<i/><sz val="10"/><color rgb="FF55635E"/>',
];
const LOOKS = {
  plain: 'fontId="0" fillId="0" borderId="0"',
  heading: 'fontId="1" fillId="2" borderId="0"',
  total: 'fontId="1" fillId="0" borderId="1"',
  title: 'fontId="2" fillId="0" borderId="0"',
  note: 'fontId="3" fillId="0" borderId="0"',
  aside: 'fontId="3" fillId="0" borderId="0"',
};
const FIRST_CUSTOM_FORMAT = 164;

/** Numbers each pairing of a number format and a look as it is first used. */
export class Styles {
  readonly #formats: string[] = [];
  readonly #styles = new Map<string, { id: number; xml: string }>();

  constructor() {
    this.idOf('General', 'plain', false);
  }

  idOf(format: string, look: keyof typeof LOOKS, isRight: boolean): number {
    const key = `${format} ${look} ${isRight}`;
    const known = this.#styles.get(key);
    if (known) return known.id;
    const applied = 'applyNumberFormat="1" applyFont="1" applyFill="1" applyBorder="1" applyAlignment="1"';
    const alignment = `<alignment horizontal="${isRight ? 'right' : 'left'}" indent="${look === 'aside' && !isRight ? 1 : 0}"/>`;
    const xml = `<xf numFmtId="${this.#formatId(format)}" ${LOOKS[look]} xfId="0" ${applied}>${alignment}</xf>`;
    this.#styles.set(key, { id: this.#styles.size, xml });
    return this.#styles.size - 1;
  }

  toXml(): string {
    const list = (tag: string, items: string[]): string =>
      items.length > 0 ? `<${tag} count="${items.length}">${items.join('')}</${tag}>` : '';
    const fill = (pattern: string, colour = ''): string =>
      `<fill><patternFill patternType="${pattern}">${colour}</patternFill></fill>`;
    const border = (top: string): string => `<border><left/><right/>${top}<bottom/><diagonal/></border>`;
    const formats = this.#formats.map(
      (code, at) => `<numFmt numFmtId="${FIRST_CUSTOM_FORMAT + at}" formatCode="${code}"/>`,
    );
    const fonts = FONTS.map((font) => `<font>${font}<name val="Calibri"/></font>`);
    const styles = [...this.#styles.values()].map(({ xml }) => xml);
    return [
      `<styleSheet xmlns="${NAMESPACE}">`,
      list('numFmts', formats),
      list('fonts', fonts),
      list('fills', [fill('none'), fill('gray125'), fill('solid', '<fgColor rgb="FFE3EFEA"/>')]),
      list('borders', [border('<top/>'), border('<top style="thin"/>')]),
      list('cellStyleXfs', [`<xf numFmtId="0" ${LOOKS.plain}/>`]),
      list('cellXfs', styles),
      list('cellStyles', ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
      '</styleSheet>',
    ].join('');
  }

  #formatId(format: string): number {
    if (format === 'General') return 0;
    if (format === '@') return 49;
    if (!this.#formats.includes(format)) this.#formats.push(format);
    return FIRST_CUSTOM_FORMAT + this.#formats.indexOf(format);
  }
}

export function cellXml({ value, format = 'text', look = 'plain' }: Cell, place: string, styles: Styles): string {
  const open = (code: string): string => `<c r="${place}" s="${styles.idOf(code, look, FIGURES.includes(format))}"`;
  if (value === null) return look === 'plain' ? '' : `${open('General')}/>`;
  if (typeof value === 'boolean') return `${open('General')} t="b"><v>${Number(value)}</v></c>`;
  const text = String(value);
  const number = format === 'text' ? undefined : toNumber(text, format);
  if (number) return `${open(number.code)}><v>${number.digits}</v></c>`;
  // The text format keeps "=1+1" from becoming a formula when someone edits the cell.
  const code = /^\s*[=+\-@]/.test(text) ? '@' : 'General';
  return `${open(code)} t="inlineStr"><is><t xml:space="preserve">${escapeText(text)}</t></is></c>`;
}

function toNumber(text: string, format: Format): { digits: string; code: string } | undefined {
  if (format === 'date' || format === 'timestamp') {
    const [, day, time = '00:00'] = /^(\d{4}-\d\d-\d\d)(?:[T ]([\d:.]+)Z?)?$/.exec(text) ?? [];
    const serial = (Date.parse(`${day}T${time}Z`) - EPOCH) / DAY_MS;
    const code = format === 'date' ? 'yyyy-mm-dd' : 'yyyy-mm-dd hh:mm:ss';
    return serial >= FIRST_SERIAL ? { digits: String(serial), code } : undefined;
  }
  const [, whole, fraction = ''] = /^-?(\d+)(?:\.(\d+))?$/.exec(text) ?? [];
  const needed = fraction.replace(/0+$/, '');
  if (whole === undefined || (whole + needed).replace(/^0+/, '').length > MAX_DIGITS) return undefined;
  const places = (count: number): string => (count > 0 ? `.${'0'.repeat(Math.min(count, MAX_DIGITS))}` : '');
  if (format === 'money') return { digits: text, code: `#,##0${places(fraction.length)}` };
  return { digits: text, code: format === 'percent' ? `0${places(needed.length - 2)}%` : 'General' };
}

/** The format writes a control character as `_x000D_`, so text that already reads so needs its underscore escaped. */
function escapeText(text: string): string {
  const fitted = text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT - 1)}…` : text;
  const toCode = (found: string): string => `_x${found.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
  return escapeXml(fitted.replace(/_(?=x[\da-fA-F]{4}_)|[^\P{Cc}\t\n]/gu, toCode));
}
