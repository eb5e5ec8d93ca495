// Picks a font for each character: DejaVu Sans, then the other shipped ones, then those that an admin added.
import { create, type Font, openSync } from 'fontkit';
import { visualRuns } from './direction.js';
import { FONT_FILES, scriptFontFiles } from './files.js';

/** What shapes the letter before it, and so must be in that one's font. */
const ATTACHED = /\p{M}|\u200c|\u200d/u;

interface Family {
  regular: Font;
  bold: Font;
}

export interface Run {
  font: Font;
  text: string;
}

export class Typeface {
  readonly main = openFamily(FONT_FILES);
  private others?: Family[];

  /** `added` are font files, each of which serves for bold too. */
  constructor(private readonly added: Uint8Array[] = []) {}

  has(character: string): boolean {
    return this.familyOf(character) !== undefined;
  }

  /** One line as runs from left to right, each in one font and one direction. */
  runs(line: string, isBold = false): Run[] {
    return visualRuns(line).flatMap((part) => {
      const runs: { family: Family; text: string }[] = [];
      for (const character of part) {
        const last = runs.at(-1);
        const isAttached = last && ATTACHED.test(character) && covers(last.family, character);
        const family = isAttached ? last.family : (this.familyOf(character) ?? this.main);
        if (last?.family === family) last.text += character;
        else runs.push({ family, text: character });
      }
      return runs.map(({ family, text }) => ({ font: isBold ? family.bold : family.regular, text }));
    });
  }

  private familyOf(character: string): Family | undefined {
    if (covers(this.main, character)) return this.main;
    this.others ??= [
      ...scriptFontFiles().map(openFamily),
      ...this.added.map(openFont).map((font) => ({ regular: font, bold: font })),
    ];
    return this.others.find((family) => covers(family, character));
  }
}

/** Of a collection, the first. */
export function openFont(bytes: Uint8Array): Font {
  const opened = create(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  return 'fonts' in opened ? (opened.fonts[0] as Font) : opened;
}

function openFamily({ regular, bold }: typeof FONT_FILES): Family {
  return { regular: openSync(regular) as Font, bold: openSync(bold) as Font };
}

function covers({ regular, bold }: Family, character: string): boolean {
  const codePoint = character.codePointAt(0) ?? 0;
  return regular.hasGlyphForCodePoint(codePoint) && bold.hasGlyphForCodePoint(codePoint);
}
