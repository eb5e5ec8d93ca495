import { z } from 'zod';
import { defineAction, textInput } from '../../../core/actions/action.js';
import { lockBusiness } from '../../../core/business.js';
import { say } from '../../../core/i18n/translate.js';
import { checkKeys } from '../journal/actions.js';
import { TEXTS } from '../texts.js';
import {
  type AccountingSettings,
  type AccountOverride,
  CHARTS,
  readSettings,
  storeSettings,
  TAX_BASES,
} from './settings.js';

const MAX_ACCOUNTS = 200;
const DEFAULT = 'default';

/** As Beancount takes it, which is the strictest of the formats. */
const ACCOUNT_NAME = /^(Assets|Liabilities|Equity|Income|Expenses)(:[\p{Lu}\d][\p{L}\d-]*)+$/u;

const accountInput = z.object({
  key: z.string().regex(/^[a-z][\w:.-]{0,79}$/, 'Not the key of an account'),
  name: z
    .string()
    .max(120)
    .refine((name) => name === DEFAULT || ACCOUNT_NAME.test(name), 'Not a name such as Expenses:Office-Rent')
    .nullish()
    .describe(`Such as Expenses:Rent, or "${DEFAULT}"`),
  number: textInput
    .refine((number) => number === DEFAULT || /^\d{4}$/.test(number), 'Not four digits')
    .nullish()
    .describe(`Four digits in the chart that is set, or "${DEFAULT}"`),
});

export const showAccountingSettings = defineAction({
  name: 'show_accounting_settings',
  description: 'Shows when tax is due, the chart of accounts with what was changed in it, and the numbers for DATEV.',
  input: z.object({}),
  roles: ['admin'],
  risk: 'read',
  isForChat: true,
  async run({ tx, actor }) {
    const settings = await readSettings(tx);
    const lines = [...describe(actor.locale, settings)].map(([name, value]) => `${name}: ${value}`);
    return { data: asData(settings), answer: { text: lines.join('\n') } };
  },
});

export const setAccountingSettings = defineAction({
  name: 'set_accounting_settings',
  description:
    'Sets whether tax follows payments or invoices, the chart of accounts and the numbers for DATEV. Null keeps.',
  input: z.object({
    sales_basis: z.enum(TAX_BASES).nullish(),
    purchases_basis: z.enum(TAX_BASES).nullish(),
    chart: z.enum(CHARTS).nullish(),
    datev_adviser: z.int().min(1001).max(9_999_999).nullish().describe('Beraternummer'),
    datev_client: z.int().min(1).max(99_999).nullish().describe('Mandantennummer'),
    accounts: z.array(accountInput).max(MAX_ACCOUNTS).nullish(),
  }),
  roles: ['admin'],
  risk: 'approval',
  isForChat: true,
  async run(ctx, input) {
    const { tx } = ctx;
    const { locale } = ctx.actor;
    await lockBusiness(tx);
    const before = await readSettings(tx);
    await checkKeys(
      ctx,
      (input.accounts ?? []).map(({ key }) => key).filter((key) => !before.accounts[key]),
    );
    const after: AccountingSettings = {
      salesBasis: input.sales_basis ?? before.salesBasis,
      purchasesBasis: input.purchases_basis ?? before.purchasesBasis,
      chart: input.chart ?? before.chart,
      accounts: before.accounts,
      datevAdviser: input.datev_adviser ?? before.datevAdviser,
      datevClient: input.datev_client ?? before.datevClient,
    };
    for (const account of input.accounts ?? []) after.accounts = withOverride(after, account);

    const data = asData(after);
    const lines = differences(locale, before, after);
    if (lines.length === 0) return { data, answer: { text: say(locale, TEXTS.settings.unchanged) } };
    await storeSettings(tx, after);
    if ((await tx.closing.count()) > 0) lines.push(say(locale, TEXTS.settings.closedKeep));
    return {
      data,
      card: { done: say(locale, TEXTS.settings.changed), proposal: say(locale, TEXTS.settings.change), lines },
    };
  },
});

function withOverride(
  { accounts, chart }: AccountingSettings,
  { key, name, number }: z.infer<typeof accountInput>,
): AccountingSettings['accounts'] {
  const { [key]: old, ...others } = accounts;
  const merged = { ...old, name: name ?? old?.name, [chart]: number ?? old?.[chart] };
  const kept = Object.entries(merged).filter(([, value]) => value && value !== DEFAULT);
  return kept.length > 0 ? { ...others, [key]: Object.fromEntries(kept) as AccountOverride } : others;
}

function asData(settings: AccountingSettings): object {
  return {
    sales_basis: settings.salesBasis,
    purchases_basis: settings.purchasesBasis,
    chart: settings.chart,
    datev_adviser: settings.datevAdviser,
    datev_client: settings.datevClient,
    accounts: Object.entries(settings.accounts).map(([key, override]) => ({
      key,
      name: override.name ?? null,
      number: override[settings.chart] ?? null,
    })),
  };
}

/** Each setting that has a value, by its name. */
function describe(locale: string, settings: AccountingSettings): Map<string, string> {
  const values: [string, string | undefined][] = [
    [say(locale, TEXTS.settings.salesBasis), say(locale, TEXTS.bases[settings.salesBasis])],
    [say(locale, TEXTS.settings.purchasesBasis), say(locale, TEXTS.bases[settings.purchasesBasis])],
    [say(locale, TEXTS.settings.chart), settings.chart],
    [say(locale, TEXTS.settings.datevAdviser), settings.datevAdviser?.toString()],
    [say(locale, TEXTS.settings.datevClient), settings.datevClient?.toString()],
    ...Object.entries(settings.accounts).map(([key, override]): [string, string] => [
      say(locale, TEXTS.settings.account, { key }),
      [override.name, override[settings.chart]].filter(Boolean).join(', '),
    ]),
  ];
  return new Map(values.flatMap(([name, value]) => (value ? [[name, value]] : [])));
}

function differences(locale: string, before: AccountingSettings, after: AccountingSettings): string[] {
  const [was, is] = [describe(locale, before), describe(locale, after)];
  return [...new Set([...was.keys(), ...is.keys()])]
    .filter((name) => was.get(name) !== is.get(name))
    .map((name) => `${name}: ${was.get(name) ?? '–'} → *${is.get(name) ?? '–'}*`);
}
