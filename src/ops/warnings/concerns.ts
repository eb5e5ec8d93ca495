// What needs an admin's attention, asking no outside service. The console, the doctor and the warnings all read it here.
import { DateTime } from 'luxon';
import { adviceFor, isBadToken, remedyFor } from '../../adapters/whatsapp/errors.js';
import type { Settings } from '../../app/settings.js';
import { budgetDay } from '../../core/auth/budget.js';
import { readBusiness } from '../../core/business.js';
import type { Tx } from '../../core/db/database.js';
import { formatDate, formatMoney, formatNumber, formatTimestamp } from '../../core/i18n/format.js';
import { say } from '../../core/i18n/translate.js';
import { oneLine } from '../../core/tables/display.js';
import { TEXTS } from '../texts.js';
import { FREE_REPLIES } from './costs.js';
import { modelLists, modelSubject, readExpiries, tokenSubject } from './expiries.js';
import { storageConcerns } from './storage.js';

/** The share of a budget or of the free allowance at which a warning is due. */
const NEARLY = 0.8;
const NO_PAYMENT = 131042;
/** The outbox has no index for what has been sent, so only this many of its latest rows are read. */
const RECENT_MESSAGES = 5000;
const DAY_MS = 86_400_000;
const TOKEN_NOTICE_MS = 7 * DAY_MS;
const MODEL_NOTICE_MS = 60 * DAY_MS;

export interface Concern {
  topic: 'token' | 'account' | 'template' | 'allowance' | 'budget' | 'model' | 'storage';
  /** Stays the same for as long as this concern lasts, and differs when it comes back. */
  key: string;
  /** A failure has stopped something already. */
  level: 'failure' | 'warning';
  problem: string;
  fix: string;
}

interface Reading {
  db: Tx;
  settings: Settings;
  locale: string;
  timezone: string;
  expiries: Map<string, Date>;
  /** Meta's error codes on the replies that wait. */
  refusals: number[];
}

/** Failures come first. */
export async function listConcerns(db: Tx, settings: Settings, locale = 'en'): Promise<Concern[]> {
  const { timezone } = await readBusiness(db);
  const waiting = await db.$queryRaw<{ code: number }[]>`
    SELECT DISTINCT error_code AS code FROM outbox WHERE state IN ('queued', 'sending') AND error_code IS NOT NULL ORDER BY 1`;
  const refusals = waiting.map(({ code }) => code);
  const reading = { db, settings, locale, timezone, expiries: await readExpiries(db), refusals };
  const concerns = await storageConcerns(settings, locale);
  for (const find of [token, account, template, allowance, budgets, models]) concerns.push(...(await find(reading)));
  return concerns.sort((a, b) => a.level.localeCompare(b.level));
}

function token({ settings, locale, timezone, expiries, refusals }: Reading): Concern[] {
  if (!settings.WHATSAPP_API_TOKEN) return [];
  const key = tokenSubject(settings.WHATSAPP_API_TOKEN);
  const endsAt = expiries.get(key);
  const common = { topic: 'token' as const, key, fix: say(locale, TEXTS.alerts.replaceToken) };
  if (refusals.some(isBadToken) || (endsAt && endsAt.getTime() <= Date.now()))
    return [{ ...common, level: 'failure', problem: say(locale, TEXTS.alerts.tokenEnded) }];
  if (!endsAt || endsAt.getTime() - Date.now() > TOKEN_NOTICE_MS) return [];
  const when = formatTimestamp(endsAt.toISOString(), locale, timezone);
  return [{ ...common, level: 'warning', problem: say(locale, TEXTS.alerts.tokenEnding, { when }) }];
}

/** In English only: while one of these lasts, nothing reaches a phone. */
function account({ refusals }: Reading): Concern[] {
  return refusals
    .filter((code) => remedyFor(code) === 'fix_account' && !isBadToken(code))
    .map((code) => ({
      topic: 'account',
      key: `account:${code}`,
      level: 'failure',
      problem: `Replies wait, because Meta refuses them with error ${code}.`,
      fix: adviceFor(code),
    }));
}

/** Lasts until a template gets through, or for three days. Replies still go, so the admins can be told. */
async function template({ db, locale }: Reading): Promise<Concern[]> {
  const [last] = await db.$queryRaw<{ code: number | null; nudge: boolean; day: string }[]>`
    SELECT CASE WHEN state = 'failed' THEN error_code END AS code, nudge, tried_at::date::text AS day
    FROM (SELECT * FROM outbox ORDER BY id DESC LIMIT ${RECENT_MESSAGES}) recent
    WHERE message->>'type' = 'template' AND state IN ('failed', 'delivered', 'read') AND tried_at > now() - interval '3 days'
    ORDER BY id DESC LIMIT 1`;
  // A program's own template may be wrong in its own way, which the API reports to it.
  if (!last?.code || !(last.nudge || remedyFor(last.code) === 'fix_account')) return [];
  const { code, day } = last;
  const problem = say(locale, TEXTS.alerts.templateRefused, { code: String(code) });
  const fix = code === NO_PAYMENT ? say(locale, TEXTS.alerts.addPayment) : adviceFor(code);
  return [{ topic: 'template', key: `template:${code}:${day}`, level: 'warning', problem, fix }];
}

async function allowance({ db, locale }: Reading): Promise<Concern[]> {
  const start = DateTime.utc().startOf('month');
  const count = await db.messageCount.findFirst({ where: { month: start.toJSDate(), category: 'service' } });
  // A reply that was billed and delivered shows that the payment method works.
  if (!count || count.billed > 0 || count.free < FREE_REPLIES * NEARLY) return [];
  const problem = say(locale, TEXTS.alerts.allowance, {
    used: formatNumber(count.free, locale),
    free: formatNumber(FREE_REPLIES, locale),
    month: start.toLocaleString({ month: 'long' }, { locale }),
  });
  const key = `allowance:${start.toISODate()}`;
  return [{ topic: 'allowance', key, level: 'warning', problem, fix: say(locale, TEXTS.alerts.addPayment) }];
}

async function budgets({ db, settings, locale, timezone }: Reading): Promise<Concern[]> {
  const { day } = budgetDay(timezone);
  const rows = await db.$queryRaw<{ id: number | null; name: string; spent: number; budget: number }[]>`
    SELECT id, name, spent::float, budget::float FROM (
      SELECT NULL::int AS id, '' AS name, sum(cost) AS spent, ${settings.DAILY_BUDGET}::numeric AS budget
      FROM business_spending WHERE day = ${day}::date
      UNION ALL
      SELECT u.id, first_name || ' ' || last_name, cost, coalesce(daily_budget, ${settings.USER_DAILY_BUDGET}::numeric)
      FROM spending JOIN users u ON u.id = user_id WHERE day = ${day}::date AND active
    ) spenders WHERE budget > 0 AND spent >= budget * ${NEARLY}::numeric ORDER BY id NULLS FIRST`;
  // Whole cents, unless the budget is too small to be seen in them.
  const dollars = (amount: number, budget: number): string =>
    formatMoney(amount.toFixed(budget < 0.1 ? 4 : 2), 'USD', locale);
  return rows.map(({ id, name, spent, budget }) => ({
    topic: 'budget',
    key: `budget:${day}:${id ?? 'business'}:${budget}`,
    level: spent >= budget ? 'failure' : 'warning',
    problem: say(locale, id === null ? TEXTS.alerts.businessBudget : TEXTS.alerts.userBudget, {
      name: oneLine(name.trim()),
      spent: dollars(spent, budget),
      budget: dollars(budget, budget),
      day: formatDate(day, locale),
    }),
    fix: say(locale, id === null ? TEXTS.alerts.raiseBusinessBudget : TEXTS.alerts.raiseUserBudget),
  }));
}

/** A list of fallback models works until the last of them is shut down. */
function models({ settings, locale, expiries }: Reading): Concern[] {
  return modelLists(settings).flatMap(({ setting, models }) => {
    const ends = models.map((model) => expiries.get(modelSubject(settings, model))?.getTime() ?? Infinity);
    const end = Math.max(...ends);
    if (end - Date.now() > MODEL_NOTICE_MS) return [];
    const model = models[ends.indexOf(end)] as string;
    return {
      topic: 'model',
      key: modelSubject(settings, model),
      level: end <= Date.now() ? 'failure' : 'warning',
      problem: say(locale, TEXTS.alerts.modelClosing, { model, day: formatDate(new Date(end).toISOString(), locale) }),
      fix: say(locale, TEXTS.alerts.replaceModel, { setting }),
    };
  });
}
