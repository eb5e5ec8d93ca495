// The actions of the ready-made connectors. Each exists only while its connector is switched on.
import { z } from 'zod';
import { type Action, type ActionContext, defineAction } from '../../../core/actions/action.js';
import { ROLES } from '../../../core/auth/actor.js';
import { formatDate, formatNumber, formatTimestamp } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import { say } from '../../../core/i18n/translate.js';
import { MAX_SUM_CHARACTERS, calculate as workOut } from '../ready/arithmetic.js';
import { fetchQuote } from '../ready/stocks.js';
import { fetchWeather, type Whereabouts } from '../ready/weather.js';
import { TEXTS } from '../texts.js';
import { drawImage, runCode, searchFiles, searchWeb } from './hosted.js';
import { convertCurrency, providerFor } from './rates.js';

const MAX_SHOWN_PLACES = 20;
/** Halves, quarters, percentages and the calendar: numbers that a sum may hold though nobody said them. */
const COMMON_NUMBERS = [1, 2, 3, 4, 7, 12, 24, 30, 52, 60, 100, 365, 1000];

const calculate = defineAction({
  name: 'calculate',
  description: 'Works out a sum exactly, from numbers that the user or a tool gave.',
  input: z.object({ sum: z.string().max(MAX_SUM_CHARACTERS).describe('Such as round(1200.50 * (1 + 19%) / 3, 2)') }),
  roles: ROLES,
  risk: 'read',
  async run(ctx, { sum }) {
    const { locale } = ctx.actor;
    const { value, isRounded, operands } = workOut(sum);
    const show = (number: string): string => formatNumber(number, locale, MAX_SHOWN_PLACES);
    const written = sum.replace(/\s+/g, ' ').replaceAll('*', '×').trim();
    const line = `${written} ${isRounded ? '≈' : '='} ${show(value)}`;
    const assumed = [...new Set(operands.filter((operand) => !isKnown(ctx, operand)))];
    if (assumed.length === 0) return { data: { result: value }, answer: { text: line, basis: line } };
    // Otherwise a model could turn any figure of its own into a checked one, by multiplying it by one.
    const warning = say(locale, TEXTS.calculations.assumed, {
      numbers: assumed.map(show).join(', '),
      count: assumed.length,
    });
    return {
      data: { note: 'It rests on a number that nobody gave, so code shows it to the user with a warning.' },
      answer: { text: `${line}\n_${warning}_`, isFinal: true },
    };
  },
});

const getWeather = defineAction({
  name: 'get_weather',
  description: 'The weather in a place, now and for seven days.',
  input: z.object({
    place: z.string().trim().min(2).max(100).describe('A town, without its region'),
    country: z
      .string()
      .regex(/^[a-zA-Z]{2}$/)
      .nullish()
      .describe('Such as DE'),
  }),
  roles: ROLES,
  risk: 'read',
  run: async (_ctx, where) => ({ data: null, plan: where }),
  async complete(ctx, where: Whereabouts) {
    const { locale } = ctx.actor;
    const unit = new Intl.Locale(locale).region === 'US' ? '°F' : '°C';
    const weather = await fetchWeather(providerFor(ctx, 'weather'), where, unit);
    const show = (degrees: number | null): string =>
      degrees === null ? '–' : `${formatNumber(degrees, locale)} ${unit}`;
    const time = formatTimestamp(`${weather.now.local_time}Z`, locale, 'UTC');
    const basis = `Open-Meteo · ${weather.place} · ${time} – ${show(weather.now.temperature)}`;
    const days = weather.forecast.map(
      ({ day, lowest, highest }) => `• ${formatDate(day, locale)}: ${show(lowest)} … ${show(highest)}`,
    );
    return { data: weather, answer: { text: [basis, ...days].join('\n'), basis }, foreignText: true };
  },
});

const getStockQuote = defineAction({
  name: 'get_stock_quote',
  description: 'The latest price of a share, in the currency of its exchange.',
  input: z.object({
    symbol: z
      .string()
      .regex(/^[\w.:^-]{1,20}$/)
      .describe('Ticker, such as AAPL'),
  }),
  roles: ROLES,
  risk: 'read',
  run: async (_ctx, { symbol }) => ({ data: null, plan: symbol.toUpperCase() }),
  async complete(ctx, symbol: string) {
    const { locale, timezone } = ctx.actor;
    const quote = await fetchQuote(providerFor(ctx, 'stocks'), symbol);
    const subject = ['Finnhub', symbol, quote.as_of && formatTimestamp(quote.as_of, locale, timezone)];
    const line = `${subject.filter(Boolean).join(' · ')} – ${formatNumber(quote.price, locale)}`;
    return { data: quote, answer: { text: line, basis: line } };
  },
});

/** By the name of the connector. */
export const READY_ACTIONS: Record<string, Action[]> = {
  calculator: [calculate],
  exchange_rates: [convertCurrency],
  weather: [getWeather],
  stocks: [getStockQuote],
  web_search: [searchWeb],
  code_interpreter: [runCode],
  file_search: [searchFiles],
  image_generation: [drawImage],
};

/** Whoever said 19% has also said 0.19, 1.19 and 0.81, and a stored rate of 0.19 is 19%. */
function isKnown({ isSent }: ActionContext, operand: string): boolean {
  const number = new Exact(operand);
  if (COMMON_NUMBERS.some((common) => number.eq(common))) return true;
  const fractions = number.lt(2) ? [number, number.minus(1).abs()] : [];
  return [number, number.div(100), ...fractions, ...fractions.map((each) => each.times(100))].some((each) =>
    isSent(each.toFixed()),
  );
}
