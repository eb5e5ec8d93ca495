import { blankDates } from '../../i18n/blanks.js';
import { everywhere, FULL_STOP, oneOf, pattern } from '../../i18n/pattern.js';
import { spelledNumbers } from '../../i18n/spelled.js';
import { ALL_LISTS, ending, word } from '../../i18n/words/index.js';

const CLAIMS = ALL_LISTS.map((list) => list.claims);

/** How each family of languages says that a write has happened. */
const WORDINGS = [...new Set(CLAIMS.map(({ family }) => family))].map((family) => {
  const members = CLAIMS.filter((claims) => claims.family === family);
  const done = oneOf(...members.map((claims) => claims.done));
  const compile = (kind: 'active' | 'passive'): RegExp[] =>
    [...new Set(members.flatMap((claims) => claims[kind]))]
      .map((source) => source.replace(/«(.*?)»/g, (_, list) => oneOf(list)))
      .map((source) => pattern`${source.replaceAll('{done}', () => done)}`);
  const unreal = pattern`${oneOf(...members.map((claims) => claims.unreal))}`;
  return { active: compile('active'), passive: compile('passive'), unreal };
});

/** A sentence that opens with a condition states nothing, to its end. */
const CONDITION = everywhere`(?<=^|\p{Sentence_Terminal} )${word('conditions')} .*?(?=\p{Sentence_Terminal}(?:\s|$)|$)`;

/** In "Done, here is the total" only the answer is done. */
const HANDING_OVER = pattern`^${word('ready')}[,:\p{Sentence_Terminal}] ${word('here')}`;

const CLAUSE_END = pattern`(?<=\?)|(?<!(?<![\d.,#])\d\d?)\.(?=\s|$)|[!;,](?=\s|$)|${FULL_STOP}|\s[-–]\s|—|\n`;

const CHECK_MARK = /[✅✓✔☑🗸]/u;

/** Signs that a clause describes the books as they were: a time, an author, a total, a number of records. */
const HISTORY = pattern`${word('history')}|(?<![\d.,#\p{Sc}])\d+ (?!${word('moneyPlurals')})\p{L}{4,}${ending('pluralEndings', 'weakPluralEndings')}|: (?:\d+$|\p{L}+ \d|\d+[./] ?\S+[./ ]\d{4})`;

/**
 * Whether a text says that something was just saved, changed, deleted or sent. Wording is endless, so this
 * is only a second line of defence: code also marks every reply of a turn that wrote nothing.
 */
export function claimsWrite(text: string): boolean {
  return CHECK_MARK.test(text) || clausesOf(text).some(isClaim);
}

export function holdsQuestion(text: string): boolean {
  return /[?？؟]/.test(text);
}

/** The clauses that state something. Of a question only the last clause asks: "Saved, anything else?" */
function clausesOf(text: string): string[] {
  return text
    .normalize('NFC')
    .replaceAll('’', "'")
    .replace(/[*_~¡]|\p{Extended_Pictographic}|\ufe0f/gu, '')
    .replace(CONDITION, '')
    .replace(HANDING_OVER, '')
    .replace(/¿[^?]*\??/g, '\n')
    .split(CLAUSE_END)
    .map((clause) => clause.trim().replace(/\.$/, ''))
    .filter((clause) => !clause.endsWith('?'));
}

function startsWithCount(clause: string): boolean {
  const [first] = spelledNumbers(clause, undefined);
  return first?.start === 0 && first.value.gt(1);
}

function isClaim(clause: string): boolean {
  const isDescription =
    /^[-•] /.test(clause) || HISTORY.test(clause) || blankDates(clause) !== clause || startsWithCount(clause);
  return WORDINGS.some(({ active, passive, unreal }) =>
    (isDescription ? active : [...active, ...passive]).some((claim) => {
      const match = claim.exec(clause);
      return match !== null && !unreal.test(clause.slice(0, match.index + match[0].length));
    }),
  );
}
