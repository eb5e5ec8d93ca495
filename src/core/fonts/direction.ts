// The font engine sets a text in one direction. Arabic or Hebrew beside digits and Latin letters needs cutting into runs.
import bidiModule from 'bidi-js';

const RIGHT_TO_LEFT = /[\p{Script=Arabic}\p{Script=Hebrew}\p{Script=Nko}]/u;
const WITHIN_WORD = /[\p{L}\p{M}]|\u200c|\u200d/u;

// Its types describe a module with a default export, and Node hands over the function itself.
const bidi = (bidiModule as unknown as typeof bidiModule.default)();

/**
 * One line as runs from left to right. The font engine turns round any run in a right-to-left script, digits too,
 * so those runs are handed over backwards. For a word that is its written order, which shaping needs.
 */
export function visualRuns(line: string): string[] {
  if (!RIGHT_TO_LEFT.test(line)) return [line];
  const embedding = bidi.getEmbeddingLevels(line);
  const mirrored = bidi.getMirroredCharactersMap(line, embedding.levels);
  const runs: { kind: string; characters: string[] }[] = [];
  for (const index of bidi.getReorderedIndices(line, embedding)) {
    const character = mirrored.get(index) ?? line.charAt(index);
    const kind = `${embedding.levels[index]} ${WITHIN_WORD.test(character)}`;
    if (runs.at(-1)?.kind !== kind) runs.push({ kind, characters: [] });
    runs.at(-1)?.characters.push(character);
  }
  return runs.map(({ characters }) => {
    const run = characters.join('');
    return RIGHT_TO_LEFT.test(run) ? characters.reverse().join('') : run;
  });
}
