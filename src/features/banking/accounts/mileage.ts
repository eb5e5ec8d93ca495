// A trip in one's own car is an outlay at the business's rate, which the category `mileage` holds.
import { z } from 'zod';
import { type ActionContext, defineAction, textInput } from '../../../core/actions/action.js';
import { ROLES } from '../../../core/auth/actor.js';
import { currencyDigits, formatMoney, formatNumber } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { say } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import { describeRecord, recordName } from '../../../core/tables/card.js';
import { lockCatalog } from '../../../core/tables/catalog.js';
import { resolvePerson } from '../../../core/tables/links.js';
import { addRecord } from '../../../core/tables/records.js';
import { builtInTable, type Catalog } from '../../../core/tables/table.js';
import { storeTable } from '../../../core/tables/tables.js';
import { parseValue } from '../../../core/tables/values.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { categoriesOf, categoryNamed, round, STAFF_OUTLAY } from '../../money/index.js';
import { TEXTS } from '../texts.js';

const MILEAGE = 'mileage';
const KILOMETRES_IN = { km: '1', mi: '1.609344' };

const unit = z.enum(['km', 'mi']);
const MileageRate = z.object({ rate: z.string(), unit, currency: z.string() });
type MileageRate = z.infer<typeof MileageRate>;

export const recordMileage = defineAction({
  name: 'record_mileage',
  description: "Saves a trip in someone's own car, which the business then owes them. Code multiplies.",
  input: z.object({
    distance: textInput,
    unit,
    rate: textInput.nullish().describe('For each unit, only if said'),
    purpose: z.string().nullish(),
    date: z.string().nullish().describe('YYYY-MM-DD'),
    driver: z.string().nullish().describe('Only if it is another user'),
  }),
  roles: ROLES,
  risk: 'write',
  isForChat: true,
  keyNeeds: { table: 'expense' },
  amounts: (_ctx, { distance, rate }) => [distance, rate],
  async run(ctx, input) {
    const { locale, role } = ctx.actor;
    const table = builtInTable(ctx.catalog, 'expense');
    const distance = positive(ctx, 'distance', input.distance);
    const usual = usualMileage(ctx.catalog);
    const used = input.rate ? statedRate(ctx, input.rate, input.unit) : usual;
    if (!used) throw Refusal.plain('invalid', say(locale, TEXTS.mileage.whichRate, { unit: input.unit }), 'rate');

    const units = Exact.mul(distance, KILOMETRES_IN[input.unit]).div(KILOMETRES_IN[used.unit]);
    const trip = `${formatNumber(distance, locale)} ${input.unit} × ${describeRate(locale, used)}`;
    const row = await addRecord(ctx, table, {
      values: {
        description: input.purpose ? `${input.purpose}: ${trip}` : trip,
        gross_amount: round(units.times(used.rate), currencyDigits(used.currency)).toFixed(),
        currency: used.currency,
        date: input.date ?? null,
        category: MILEAGE,
        payment_method: STAFF_OUTLAY.key,
      },
      ownerId: input.driver ? await resolvePerson(ctx, input.driver) : undefined,
    });
    const lines = await describeRecord(ctx, table, row);
    if (!usual && role === 'admin') {
      await storeRate(ctx, used);
      lines.push(say(locale, TEXTS.mileage.fromNowOn, { rate: describeRate(locale, used) }));
    }
    const isUsual = usual?.unit === used.unit && new Exact(usual.rate).eq(used.rate);
    return {
      data: { id: row.id, amount: row.gross_amount, ...used },
      records: [{ table: table.key, id: String(row.id) }],
      card: {
        done: say(locale, CORE_TEXTS.cards.saved, { what: recordName(locale, table, String(row.id)) }),
        proposal: say(locale, CORE_TEXTS.cards.save, { what: say(locale, table.label) }),
        lines,
      },
      // Nobody sets their own pay.
      approver: isUsual || role === 'admin' ? undefined : 'admin',
    };
  },
});

export const setMileageRate = defineAction({
  name: 'set_mileage_rate',
  description: 'Sets what the business pays for each km or mile in a private car.',
  input: z.object({ rate: textInput, unit }),
  roles: ['admin'],
  risk: 'write',
  isForChat: true,
  amounts: (_ctx, { rate }) => [rate],
  async run(ctx, input) {
    const { locale } = ctx.actor;
    const rate = statedRate(ctx, input.rate, input.unit);
    await storeRate(ctx, rate);
    const what = say(locale, TEXTS.mileage.rate);
    return {
      data: rate,
      card: {
        done: say(locale, CORE_TEXTS.cards.saved, { what }),
        proposal: say(locale, CORE_TEXTS.cards.save, { what }),
        lines: [say(locale, TEXTS.mileage.fromNowOn, { rate: describeRate(locale, rate) })],
      },
    };
  },
});

export function usualMileage(catalog: Catalog): MileageRate | undefined {
  return MileageRate.safeParse(categoryNamed(builtInTable(catalog, 'expense'), MILEAGE).settings).data;
}

function statedRate(ctx: ActionContext, rate: string, unit: MileageRate['unit']): MileageRate {
  return { rate: positive(ctx, 'rate', rate), unit, currency: ctx.business.currency };
}

async function storeRate(ctx: ActionContext, rate: MileageRate): Promise<void> {
  const table = builtInTable(await lockCatalog(ctx.tx, ctx.catalog), 'expense');
  const options = categoriesOf(table).map((each) =>
    each.key === MILEAGE ? { ...each, settings: { ...each.settings, ...rate } } : each,
  );
  const columns = table.columns.map((column) => (column.key === 'category' ? { ...column, options } : column));
  await storeTable(ctx, table, { ...table, columns });
}

export function describeRate(locale: string, { rate, unit, currency }: MileageRate): string {
  return `${formatMoney(rate, currency, locale)}/${unit}`;
}

function positive({ actor }: ActionContext, key: string, given: string): string {
  const value = parseValue({ key, label: key, type: 'decimal' }, given, actor);
  if (Number(value) > 0) return String(value);
  throw Refusal.plain('invalid', say(actor.locale, TEXTS.mileage.notPositive), key);
}
