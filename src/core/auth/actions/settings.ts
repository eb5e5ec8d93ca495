// The business's currency, tax rate, zone and language, and a user's own zone and language.
import { z } from 'zod';
import { defineAction, type Outcome, textInput } from '../../actions/action.js';
import { type BusinessDefaults, readBusiness } from '../../business.js';
import { formatPercent, isCurrency } from '../../i18n/format.js';
import { isLocale, isTimezone } from '../../i18n/region.js';
import { say } from '../../i18n/translate.js';
import { Refusal } from '../../refusal.js';
import { parseFraction } from '../../tables/column-types.js';
import { TEXTS } from '../../texts.js';
import { ROLES } from '../actor.js';

const timezone = z.string().refine(isTimezone, 'Not an IANA time zone').nullish().describe('Such as Europe/Berlin');
const locale = z.string().refine(isLocale, 'Not a locale').nullish().describe('Language and country, such as es-MX');

export const changeSettings = defineAction({
  name: 'change_settings',
  description: "Changes the whole business's defaults. Null keeps.",
  input: z.object({
    currency: z.string().toUpperCase().refine(isCurrency, 'Not an ISO currency code').nullish(),
    tax_rate: textInput.refine(parseFraction, 'Not a fraction below 1').nullish().describe('Fraction, such as 0.19'),
    timezone,
    locale,
  }),
  roles: ['admin'],
  risk: 'approval',
  async run({ tx, actor }, input) {
    const before = await readBusiness(tx);
    const data = {
      currency: input.currency ?? undefined,
      taxRate: parseFraction(input.tax_rate ?? ''),
      timezone: input.timezone ?? undefined,
      locale: input.locale ?? undefined,
    };
    await tx.business.update({ where: { id: 1 }, data });
    return outcome(actor.locale, say(actor.locale, TEXTS.settingTitles.business), before, data);
  },
});

export const changeOwnSettings = defineAction({
  name: 'change_own_settings',
  description: 'Changes the time zone or language of this user alone. Null keeps.',
  input: z.object({ timezone, locale }),
  roles: ROLES,
  // There is no undo for it, and a wrong zone would shift the dates of later records.
  risk: 'approval',
  isForChat: true,
  async run({ tx, actor }, input) {
    if (actor.userId === null) throw new Refusal('invalid', 'Only a user has settings of their own.');
    const data = { timezone: input.timezone ?? undefined, locale: input.locale ?? undefined };
    await tx.user.update({ where: { id: actor.userId }, data });
    const shownIn = data.locale ?? actor.locale;
    return outcome(shownIn, say(shownIn, TEXTS.settingTitles.own), actor, data);
  },
});

function outcome(
  shownIn: string,
  what: string,
  before: Partial<BusinessDefaults>,
  after: Partial<BusinessDefaults>,
): Outcome {
  const lines = (Object.keys(TEXTS.settings) as (keyof BusinessDefaults)[]).flatMap((key) => {
    const show = (value = ''): string => (key === 'taxRate' ? formatPercent(value, shownIn) : value);
    const [was, is] = [before[key], after[key] ?? before[key]];
    return was === is ? [] : `${say(shownIn, TEXTS.settings[key])}: ${show(was)} → ${show(is)}`;
  });
  if (lines.length === 0) throw new Refusal('invalid', 'Give at least one setting that differs from the present one.');
  return {
    data: after,
    card: {
      done: say(shownIn, TEXTS.cards.changed, { what }),
      proposal: say(shownIn, TEXTS.cards.change, { what }),
      lines,
    },
  };
}
