// English vocabulary that bridges how people ask and how APIs are described. None of it is specific to a vendor.
import { wordsOf } from '../kinds/words.js';
import type { Operation } from '../operation.js';

export type Intent = 'read' | 'create' | 'change' | 'remove';

const ASKING = list('what which who whom when where how why');
/** These ask only where they come first: "have we", but not "we have". */
const AUXILIARIES = list('is are was were did do does has have any');

const VERBS: Record<Intent, string[]> = {
  read: list('show list get find search fetch retrieve read see view look check tell give download'),
  create: list(`create add new make raise record register post set enter log book issue draft start upload attach send
    write leave save apply`),
  change: list('update change edit modify correct fix rename mark replace patch approve close cancel void archive'),
  remove: list('delete remove cancel void archive drop erase'),
};

const FILLER = new Set([
  ...ASKING,
  ...AUXILIARIES,
  ...list(`a an the of for to in on at by with from as and or but so if that this these those it its my our your their me
    us we i you he she his her they them be been still all each some something anything please can could would will
    should need want much many up out there no not yet just well about into specific`),
  ...list('show list get retrieve create add new make update change delete remove record'),
]);

/** Words that stand in for each other. */
const ALIKE = [
  'customer client buyer contact',
  'supplier vendor contact',
  'product item goods article stock inventory sell',
  'invoice bill charge',
  'price item quote',
  'price charge',
  'balance asset liability equity',
  'pay paid payment',
  'quote estimate offer quotation',
  'company business organisation organization firm',
  'staff employee worker personnel',
  'user member login access',
  'tax vat gst',
  'file attachment attach document upload',
  'recurring repeating regular subscription automatically',
  'owe debt debtor creditor overdue outstanding unpaid due receivable payable',
  'profit income earnings earn loss revenue turnover',
  'buy bought purchase',
  'currency dollar euro pound yen franc',
  'refund credit',
  'cost expense spend spent',
  'transaction spend spent',
  'cash money bank card',
  'move transfer',
  'email mail send',
  'note comment remark',
  'history log activity',
  'ticket issue case',
  'meeting appointment event booking',
  'shipment delivery parcel',
  'summary overview report',
  'picture image photo',
].map((group) => list(group).map(stem));

/** What a text is about. The verbs that every API uses are left to `intentsOf`. */
export function termsOf(text: string): string[] {
  return wordsOf(text)
    .filter((word) => !FILLER.has(word) && !FILLER.has(word.replace(/s$/, '')) && !/^(\d+|[a-z])$/.test(word))
    .map(stem);
}

export function relatedTo(term: string): string[] {
  return ALIKE.filter((group) => group.includes(term)).flatMap((group) => group.filter((other) => other !== term));
}

/** The first telling word decides. A statement with a figure in it, such as "I spent 45", asks to record something. */
export function intentsOf(request: string): Intent[] {
  const words = wordsOf(request);
  if (AUXILIARIES.includes(words[0] ?? '')) return ['read'];
  const told = words.map(intentsOfWord).find((intents) => intents.length > 0);
  if (told) return told;
  // Nobody wants a thing removed without saying so.
  return /\d/.test(request) && !request.includes('?') ? ['create', 'change'] : ['read', 'create', 'change'];
}

export function intentsOfOperation({ name, risk }: Pick<Operation, 'name' | 'risk'>): Intent[] {
  if (risk === 'read') return ['read'];
  const named = wordsOf(name).flatMap(intentsOfWord);
  return named.length > 0 ? named : ['create', 'change', 'remove'];
}

function intentsOfWord(word: string): Intent[] {
  if (ASKING.includes(word)) return ['read'];
  return (Object.keys(VERBS) as Intent[]).filter((intent) => VERBS[intent].includes(word));
}

/** Just enough to make one word of "invoice", "invoices" and "invoiced". */
function stem(word: string): string {
  const singular = word.replace(/(?<=..)ies$/, 'y').replace(/(?<=..[^su])s$/, '');
  return singular.replace(/(?<=..)(ing|ed|e)$/, '');
}

function list(words: string): string[] {
  return words.trim().split(/\s+/);
}
