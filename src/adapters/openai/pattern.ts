// Local servers turn a schema's patterns into a grammar, and llama.cpp fails the whole request on one that it cannot
// parse. It knows no shorthands, lookarounds or escapes in a class, and wants an anchor at each end and nowhere else.

const MEMBERS: Record<string, string> = { d: '0-9', w: '_A-Za-z0-9' };
const CLASS_OR_ESCAPE = /\[(?:\\.|[^\]\\])*\]|\\./g;
const PORTABLE = /^\^(?:\[[^\]\\]+\]|\\[.^$()|{}*+?[\]]|(?![(*+?}]\?)[^\\[^$"])*\$$/;

/** The same pattern in a form that every server takes. Undefined when there is none: the tool's input still checks it. */
export function toPortablePattern(pattern: string): string | undefined {
  const plain = pattern.replace(CLASS_OR_ESCAPE, (part) => {
    const isClass = part.startsWith('[');
    return part.replace(/\\(.)/g, (written, letter: string) => {
      const members = MEMBERS[letter];
      if (members) return isClass ? members : `[${members}]`;
      return letter === '/' || (isClass && letter === '.') ? letter : written;
    });
  });
  return PORTABLE.test(plain) ? plain : undefined;
}
