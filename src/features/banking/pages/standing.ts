// How each account stands against its bank's latest balance.
import { at, type Content, chatText } from '../../../adapters/console/html.js';
import { money } from '../../../adapters/console/money/widgets.js';
import type { PageContext, View } from '../../../adapters/console/page.js';
import { type Account, readAccounts } from '../accounts/account.js';
import { type Agreement, latestAgreement } from '../statements/agreement.js';
import { describeAgreement } from '../statements/describe.js';
import { TEXTS } from './texts.js';

const MAX_CAUSES = 20;

export interface Standing {
  account: Account;
  agreement: Agreement;
}

/** Of the accounts whose statements give a balance. */
export async function readStandings({ ctx }: PageContext, accounts?: Account[]): Promise<Standing[]> {
  const standings: Standing[] = [];
  for (const account of accounts ?? (await readAccounts(ctx))) {
    const agreement = await latestAgreement(ctx, account);
    if (agreement) standings.push({ account, agreement });
  }
  return standings;
}

export function describeStanding(context: PageContext, { account, agreement: { difference } }: Standing): string {
  if (Number(difference) === 0) return context.say(TEXTS.bank.agrees);
  return context.say(TEXTS.bank.differs, { amount: money(context, difference.replace('-', ''), account.currency) });
}

export function toneOf({ agreement }: Standing): 'good' | 'bad' {
  return Number(agreement.difference) === 0 ? 'good' : 'bad';
}

/** With the lines behind a difference. */
export function explain({ ctx }: PageContext, { account, agreement }: Standing): Content {
  return chatText(describeAgreement(ctx, account, agreement, MAX_CAUSES).join('\n'));
}

export function backToBank({ say }: PageContext): View['back'] {
  return { label: say(TEXTS.bank.title), href: at(['bank']) };
}
