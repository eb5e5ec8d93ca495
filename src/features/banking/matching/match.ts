// The one matcher. It answers "is this money in the books already?" for typed entries, receipts and the lines of files,
// before anything is inserted. It sees everyone's records, so a caller checks what it may tell the actor.
import type { BooksContext } from '../../../core/tables/context.js';
import type { Side } from '../names.js';
import { Debts } from './debts.js';
import { readKnown, readWholes } from './known.js';
import {
  amountKey,
  groupBy,
  type Indexed,
  indexed,
  isMoneyIn,
  type KnownRecord,
  type Match,
  type Money,
  negated,
  REFUND_DAYS,
} from './money.js';
import { readDebts } from './open-debts.js';
import { pairUp } from './pairs.js';
import { hasCents, isNear, type Origin, WEIGHT, weigh } from './weigh.js';
import { keyWord, likeness, saysRefund } from './wording.js';

type Sum = Indexed<Money>;
type Known = Indexed<KnownRecord>;

export interface MatchOptions extends Origin {
  /** Records that are out of the question. */
  excludes?(record: KnownRecord): boolean;
  /** Only the debts that this table's records settle. */
  side?: Side;
}

/** All that one sum could be, the best first, for a person to choose from. */
export async function findMatches(ctx: BooksContext, money: Money, options: MatchOptions = {}): Promise<Match[]> {
  const sum = indexed(money);
  const { records, debts } = await load(ctx, [sum], options);
  const wholes = options.side ? await readWholes(ctx, money, options.side) : [];
  const weighed = [...records, ...wholes.filter((record) => !options.excludes?.(record)).map(indexed)].flatMap(
    (record) => {
      const weight = amountKey(record) === amountKey(sum) ? weigh(sum, record, options) : weighForeign(sum, record);
      return weight > 0 ? { record, weight, distance: Math.abs(record.day - sum.day) } : [];
    },
  );
  weighed.sort((a, b) => b.weight - a.weight || a.distance - b.distance);
  return [
    ...weighed.map(({ record, weight }) => sameAs(record, weight >= WEIGHT.LIKELY)),
    ...debts.matchesFor(sum, () => true),
  ];
}

/** The best match for each sum of one source. No record and no part of a debt is given to two of them. */
export async function matchAll(
  ctx: BooksContext,
  moneys: Money[],
  options: MatchOptions = {},
): Promise<(Match | undefined)[]> {
  const sums = moneys.map(indexed);
  const { records, debts } = await load(ctx, sums, options);
  const matches = new Map<Sum, Match>();
  const [open, free] = [new Set(sums), new Set<KnownRecord>(records)];
  const freeRecords = (): Known[] => records.filter((record) => free.has(record));
  function take(sum: Sum, match: Match): void {
    matches.set(sum, match);
    open.delete(sum);
    if (match.kind === 'transfer') free.delete(match.record);
    if (match.kind !== 'same') return;
    for (const record of match.records) free.delete(record);
    debts.settle(match.payments);
  }
  function payDebts(onlySure: boolean): void {
    for (const sum of open) {
      const [match] = debts.matchesFor(sum, (record) => free.has(record));
      if (match && (match.isSure || !onlySure)) take(sum, match);
    }
  }

  const same = { sumKey: amountKey, recordKey: amountKey, weigh: (sum: Sum, each: Known) => weigh(sum, each, options) };
  for (const { sum, record, weight, isOnly } of pairUp(open, records, same)) {
    take(sum, sameAs(record, weight >= WEIGHT.LIKELY || (weight === WEIGHT.AMOUNT && isOnly && hasCents(sum))));
  }
  payDebts(true);
  if (moneys[0]?.source === 'bank') {
    for (const { sum, record, weight } of pairUp(open, freeRecords(), TRANSFERS)) {
      take(sum, { kind: 'transfer', record, isSure: weight >= WEIGHT.LIKELY });
    }
    for (const { sum, record } of pairUp(open, freeRecords(), FOREIGN)) take(sum, sameAs(record, false));
    const byParty = groupBy(records, ({ wording }) => keyWord(wording));
    for (const sum of open) {
      const record = refundedBy(sum, byParty.get(keyWord(sum.wording) ?? '') ?? []);
      if (record) take(sum, { kind: 'refund', record, isSure: saysRefund(sum.wording) });
    }
  }
  payDebts(false);
  return sums.map((sum) => matches.get(sum));
}

async function load(
  ctx: BooksContext,
  sums: Sum[],
  { excludes, side }: MatchOptions,
): Promise<{ records: Known[]; debts: Debts }> {
  const records = (await readKnown(ctx, sums)).filter((record) => !excludes?.(record)).map(indexed);
  return { records, debts: new Debts(await readDebts(ctx, sums, side), records) };
}

function sameAs(record: KnownRecord, isSure: boolean): Match {
  return { kind: 'same', records: [record], payments: [], isSure };
}

/** The same amount the other way on another account, where at least one of the two is known to be a transfer. */
const TRANSFERS = {
  sumKey: (sum: Sum) => amountKey({ ...sum, amount: negated(sum.amount) }),
  recordKey: (record: Known) => (record.isPaired || record.settles || !record.account ? undefined : amountKey(record)),
  weigh(sum: Sum, record: Known): number {
    if (record.account === sum.account || isMoneyIn(record) !== (record.side === 'revenue')) return WEIGHT.NONE;
    if (!isNear(sum, record) || !(sum.isTransfer || record.isTransfer)) return WEIGHT.NONE;
    if (sum.isTransfer && record.isTransfer) return WEIGHT.TRANSFER;
    return likeness(sum.wording, record.wording, true) === 'different' ? WEIGHT.NONE : WEIGHT.DOUBTFUL;
  },
};

const FOREIGN = {
  sumKey: ({ wording }: Sum) => keyWord(wording),
  recordKey: ({ wording }: Known) => keyWord(wording),
  weigh: weighForeign,
};

/** A purchase in another currency has another amount at the bank, so only its party and its day can tell. */
function weighForeign(sum: Sum, record: Known): number {
  const isCandidate =
    sum.currency !== record.currency &&
    isMoneyIn(sum) === isMoneyIn(record) &&
    (sum.source === 'bank') === (record.line === null) &&
    isNear(sum, record);
  const isAlike = isCandidate && ['same', 'alike'].includes(likeness(sum.wording, record.wording, false));
  return isAlike ? WEIGHT.DOUBTFUL : WEIGHT.NONE;
}

/**
 * The latest earlier payment to the same party that is large enough. Unless the line says that it is a refund, it must
 * give back an earlier day's purchase to the cent.
 */
export function refundedBy<T extends Indexed<Omit<Money, 'source'>>>(sum: Sum, earlier: T[]): T | undefined {
  const size = Math.abs(Number(sum.amount));
  const isSaid = saysRefund(sum.wording);
  if (sum.isTransfer || !(isSaid || isMoneyIn(sum))) return undefined;
  const fitting = earlier.filter((each) => {
    const [days, paid] = [sum.day - each.day, Math.abs(Number(each.amount))];
    if (each.currency !== sum.currency || each.isTransfer || isMoneyIn(each) === isMoneyIn(sum)) return false;
    if (days < (isSaid ? 0 : 1) || days > REFUND_DAYS || (isSaid ? paid < size : paid !== size)) return false;
    return ['same', 'alike'].includes(likeness(sum.wording, each.wording, false));
  });
  const isExact = (each: T): number => Number(Math.abs(Number(each.amount)) === size);
  return fitting.sort((a, b) => isExact(b) - isExact(a) || b.day - a.day)[0];
}
