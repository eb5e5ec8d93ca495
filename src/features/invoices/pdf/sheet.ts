// Rows of text that flow down a page and on to the next. It knows nothing of invoices.
import { visualRuns } from './direction.js';
import { FONT_FILES, printed } from './fonts.js';

const MARGIN = 52;
const FOOTER_HEIGHT = 24;
const LEADING = 1.42;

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

  constructor(private readonly doc: PDFKit.PDFDocument) {
    this.width = doc.page.width - 2 * MARGIN;
  }

  private get end(): number {
    return this.doc.page.height - MARGIN - FOOTER_HEIGHT;
  }

  measure(text: string, style: Style): number {
    this.use(style);
    return visualRuns(printed(text)).reduce((sum, run) => sum + this.doc.widthOfString(run), 0);
  }

  heightOf(cells: Cell[], { padding = 0 }: RowLook = {}): number {
    return Math.max(0, ...this.linesOf(cells).map((line) => line.bottom)) + 2 * padding;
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

  private use({ bold, size }: Style): void {
    // By path, as the document's first font is named. Under a second name PDFKit would read the file at each use.
    this.doc.font(bold ? FONT_FILES.bold : FONT_FILES.regular).fontSize(size);
  }

  private draw({ cell, text, style }: Line, y: number): void {
    let x = MARGIN + cell.x + (cell.right ? cell.width - this.measure(text, style) : 0);
    this.use(style);
    for (const run of visualRuns(text)) {
      this.doc.fillColor(style.color).text(run, x, y + style.size * 0.12, { lineBreak: false });
      x += this.doc.widthOfString(run);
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

  /** Breaks at spaces, and within a word only when it is wider than the cell. */
  private wrap(paragraph: string, style: Style, width: number): string[] {
    const fits = (text: string): boolean => this.measure(text.trimEnd(), style) <= width + 0.01;
    const pieces = paragraph
      .split(/(?<= )/)
      .flatMap((word) => (fits(word) ? word : (word.match(/\P{M}\p{M}*/gu) ?? [])));
    const lines = [''];
    for (const piece of pieces) {
      const longer = lines.at(-1) + piece;
      if (fits(longer)) lines[lines.length - 1] = longer;
      else lines.push(piece);
    }
    return lines.map((line) => line.trimEnd());
  }
}
