// The fonts that Kontor ships, for all that it prints or draws.
import { createRequire } from 'node:module';

const { resolve } = createRequire(import.meta.url);

export const FONT_FILES = {
  regular: resolve('dejavu-fonts-ttf/ttf/DejaVuSans.ttf'),
  bold: resolve('dejavu-fonts-ttf/ttf/DejaVuSans-Bold.ttf'),
};

/** For the scripts that DejaVu Sans lacks. Chinese, Japanese and Korean are too large to ship, so an admin adds them. */
export function scriptFontFiles(): (typeof FONT_FILES)[] {
  return ['devanagari', 'thai'].map((script) => {
    const file = (weight: number): string =>
      resolve(`@fontsource/noto-sans-${script}/files/noto-sans-${script}-${script}-${weight}-normal.woff`);
    return { regular: file(400), bold: file(700) };
  });
}

/**
 * The text as it is set: accents joined to their letters, and nothing invisible but the joiners that shape letters.
 * The lari's is the one currency sign that Intl writes and the fonts lack.
 */
export function printed(text: string): string {
  return text
    .normalize('NFC')
    .replace(/\r\n?|[\u2028\u2029]/g, '\n')
    .replaceAll('₾', 'GEL')
    .replace(/[\t\u3000]/g, ' ')
    .replace(/(?!\n|\u200c|\u200d)[\p{Cc}\p{Default_Ignorable_Code_Point}]/gu, '');
}
