// Rows of text that flow down a page and on to the next. It knows nothing of invoices.
import { printed } from '../../../core/fonts/files.js';
import { type Run, Typeface } from '../../../core/fonts/typeface.js';

const MARGIN = 52;
const FOOTER_HEIGHT = 24;
const LEADING = 1.42;
/** From the top of a line, in ems. All fonts share it, whatever their own heights. */
const BASELINE = 1.05;
const WORDS = new Intl.Segmenter('en', { granularity: 'word' });
const LETTERS = new Intl.Segmenter('en', { granularity: 'grapheme' });

export interface Style {
  size: number;
  color: string;
  bold?: boolean;
}

export type Text = [text: string | undefined, style: Style];

export interface Cell {
  /** From the left margin. */
  x: number;
  width: number;
  right?: boolean;
  /** One below the other. Those without text take no room. */
  texts: Text[];
}

interface RowLook {
  /** Above and below the text. */
  padding?: number;
  minHeight?: number;
  /** Fills the row from this far right of the left margin. */
  fill?: { color: string; x?: number };
  /** The colour of a hairline below it. */
  rule?: string;
}

interface Line {
  cell: Cell;
  text: string;
  style: Style;
  top: number;
  bottom: number;
}

export class Sheet {
  readonly width: number;
  y = MARGIN;
  /** Draws what heads each further page. */
  onPage?: () => void;
  private readonly typeface: Typeface;

  constructor(
    private readonly doc: PDFKit.PDFDocument,
    addedFonts?: Uint8Array[],
  ) {
    this.typeface = new Typeface(addedFonts);
    this.width = doc.page.width - 2 * MARGIN;
  }

  private get end(): number {
    return this.doc.page.height - MARGIN - FOOTER_HEIGHT;
  }

  measure(text: string, style: Style): number {
    const runs = this.typeface.runs(printed(text), style.bold);
    return runs.reduce((sum, run) => sum + this.inFontOf(run, style).widthOfString(run.text), 0);
  }

  heightOf(cells: Cell[], { padding = 0, minHeight = 0 }: RowLook = {}): number {
    return Math.max(minHeight, ...this.linesOf(cells).map((line) => line.bottom)) + 2 * padding;
  }

  /** Starts a new page unless this much fits. What is too tall to move as a whole starts where it is. */
  reserve(height: number): void {
    if (this.y + height > this.end && height < (this.end - MARGIN) / 2) this.turnPage();
  }

  row(cells: Cell[], look: RowLook = {}): void {
    const { padding = 0, fill, rule } = look;
    const height = this.heightOf(cells, look);
    this.reserve(height);
    if (fill) {
      const x = fill.x ?? 0;
      this.doc.rect(MARGIN + x, this.y, this.width - x, Math.min(height, this.end - this.y)).fill(fill.color);
    }
    let top = this.y + padding;
    for (const line of this.linesOf(cells)) {
      if (top + line.bottom > this.end) {
        this.turnPage();
        top = this.y + padding - line.top;
      }
      this.draw(line, top + line.top);
    }
    this.y = top + height - padding;
    if (rule) this.hairline(this.y, rule);
  }

  /** At the left margin, as large as fits the box. Returns its height. */
  picture(png: Uint8Array, box: { width: number; height: number }): number {
    const bytes = Buffer.from(png);
    const [width, height] = [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
    const drawn = Math.min(box.height, (box.width * height) / width);
    this.doc.image(bytes, MARGIN, this.y, { height: drawn });
    return drawn;
  }

  /** A square grid, such as a QR code. It is filled as one shape, so that no seams show between its squares. */
  squares(grid: boolean[][], x: number, size: number): void {
    this.doc
      .save()
      .translate(MARGIN + x, this.y)
      .scale(size / grid.length);
    for (const [row, cells] of grid.entries()) {
      for (const [column, isDark] of cells.entries()) if (isDark) this.doc.rect(column, row, 1, 1);
    }
    this.doc.fill('#000').restore();
  }

  /** Call it last, when the pages can be counted. Only a cell's first line is drawn. */
  footers(color: string, cellsFor: (page: number, pages: number) => Cell[]): void {
    const { count } = this.doc.bufferedPageRange();
    for (let page = 0; page < count; page++) {
      this.doc.switchToPage(page);
      const y = this.end + FOOTER_HEIGHT;
      this.hairline(y, color);
      for (const line of this.linesOf(cellsFor(page + 1, count))) if (line.top === 0) this.draw(line, y + 6);
    }
  }

  private turnPage(): void {
    this.doc.addPage();
    this.y = MARGIN;
    this.onPage?.();
  }

  private hairline(y: number, color: string): void {
    this.doc
      .moveTo(MARGIN, y)
      .lineTo(MARGIN + this.width, y)
      .lineWidth(0.5)
      .stroke(color);
  }

  private inFontOf({ font }: Run, { size }: Style): PDFKit.PDFDocument {
    // PDFKit takes an opened font, which its types do not say.
    return this.doc.font(font as unknown as Buffer).fontSize(size);
  }

  private draw({ cell, text, style }: Line, y: number): void {
    let x = MARGIN + cell.x + (cell.right ? cell.width - this.measure(text, style) : 0);
    for (const run of this.typeface.runs(text, style.bold)) {
      this.inFontOf(run, style).fillColor(style.color);
      this.doc.text(run.text, x, y + style.size * BASELINE, { lineBreak: false, baseline: 'alphabetic' });
      x += this.doc.widthOfString(run.text);
    }
  }

  /** From the top down. */
  private linesOf(cells: Cell[]): Line[] {
    const lines = cells.flatMap((cell) => {
      let bottom = 0;
      return cell.texts.flatMap(([whole, style]) =>
        (whole ? printed(whole).split('\n') : [])
          .flatMap((paragraph) => this.wrap(paragraph, style, cell.width))
          .map((text) => {
            const top = bottom;
            bottom += style.size * LEADING;
            return { cell, text, style, top, bottom };
          }),
      );
    });
    return lines.sort((a, b) => a.top - b.top);
  }

  /** Breaks at spaces. What is still too wide breaks between words, as Thai has no spaces, and else between letters. */
  private wrap(paragraph: string, style: Style, width: number): string[] {
    const fits = (text: string): boolean => this.measure(text.trimEnd(), style) <= width + 0.01;
    const cutBy =
      (segmenter: Intl.Segmenter) =>
      (text: string): string[] =>
        fits(text) ? [text] : Array.from(segmenter.segment(text), ({ segment }) => segment);
    const pieces = paragraph
      .split(/(?<= )/)
      .flatMap(cutBy(WORDS))
      .flatMap(cutBy(LETTERS));
    const lines = [''];
    for (const piece of pieces) {
      const longer = lines.at(-1) + piece;
      if (fits(longer)) lines[lines.length - 1] = longer;
      else lines.push(piece);
    }
    return lines.map((line) => line.trimEnd());
  }
}
