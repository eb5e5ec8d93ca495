// The ready-made connectors from a chat. The providers' replies are written from their documentation.
import { beforeAll, describe, expect, it } from 'vitest';
import { placesUrl } from '../../../../src/features/connectors/ready/weather.js';
import { type Person, together, useKontor } from '../../../support/kontor.js';
import { call } from '../../../support/model.js';
import { useOutside } from '../jobs/outside.js';

const outside = useOutside();
const kontor = useKontor();

const switchOn = (name: string, more = {}) => kontor.kontor.books.operate('create_connector', { name, ...more });
const toolResults = () =>
  kontor.model.requests.at(-1)?.messages.flatMap(({ role, text }) => (role === 'tool' ? text : []));
const liaison = (...answers: Parameters<typeof kontor.model.script>) =>
  kontor.model.script(call('transfer_to_liaison'), ...answers);

describe('exchange rates', () => {
  /** US dollars for one unit. The 6th and 7th are a weekend. */
  const PUBLISHED: Record<string, Record<string, number>> = {
    EUR: { '2024-01-04': 1.1, '2024-01-05': 1.2, '2024-01-08': 1.3, '2024-01-09': 1.4 },
    IDR: { '2024-01-05': 1 / 15_500 },
  };
  const TOTAL = { table: 'expense', select: ['sum(gross_amount)'] };

  beforeAll(() => {
    outside.routes['/v2/rates'] = ({ query: { base = '', quotes = '', from = '', to = '' } }) => {
      const series = PUBLISHED[base === 'USD' ? quotes : base];
      if (!series) return Response.json({ message: 'invalid currency' }, { status: 422 });
      return Object.entries(series)
        .filter(([date]) => from <= date && date <= to)
        .map(([date, rate]) => ({
          date,
          base,
          quote: quotes,
          rate: Number((base === 'USD' ? 1 / rate : rate).toFixed(5)),
        }));
    };
  });

  /** A member, who sees only these. */
  async function spender(...expenses: string[]): Promise<Person> {
    const person = await kontor.person('member');
    for (const expense of expenses) await add(person, 'expense', expense);
    return person;
  }

  async function add(person: Person, table: string, record: string) {
    const [gross_amount, currency, date, category] = record.split(' ');
    const input = { description: record, gross_amount, currency, date, category };
    expect(await perform(person, `add_${table}`, input)).toMatchObject({ status: 'done' });
  }

  function perform({ id }: Person, action: string, input: object) {
    const actor = { kind: 'user', userId: id, name: 'Ada', role: 'member', locale: 'en-US', timezone: 'UTC' } as const;
    return kontor.kontor.books.perform(actor, { action, input, explicit: true });
  }

  const textOf = async (person: Person, query: object) =>
    ((await perform(person, 'query', query)) as { text: string }).text;

  it('change nothing until they are switched on', async () => {
    const result = await perform(await spender('10 USD 2024-01-04', '100 EUR 2024-01-04'), 'query', TOTAL);
    expect(JSON.stringify(result)).not.toMatch(/in_home_currency|In USD|exchange rate/);
    expect(outside.seen).toEqual([]);
    await switchOn('exchange_rates', { baseUrl: outside.url });
  });

  it('total each record at the rate of its own date, which the reply shows whatever the model says', async () => {
    const ada = await spender('10 USD 2024-01-04', '100 EUR 2024-01-04', '50 EUR 2024-01-07');
    kontor.script('analyst', ['expense'], call('query', TOTAL), { text: 'You spent $180.00.' });
    const { text } = await ada.ask('what did I spend in all?');
    expect(text).toContain('You spent $180.00.');
    expect(text).toContain('In USD: $180.00 · 1 EUR = 1.1 USD (Jan 4, 2024), 1 EUR = 1.2 USD (Jan 5, 2024)');
  });

  it('are fetched once, and then read from the database', async () => {
    const ada = await spender('100 EUR 2024-01-04');
    const before = outside.seen.length;
    expect(await textOf(ada, TOTAL)).toContain('In USD: $110.00');
    expect(outside.seen).toHaveLength(before);
  });

  it('rank groups and compare tables across currencies', async () => {
    const ada = await spender('115 USD 2024-01-05 meals', '100 EUR 2024-01-05 travel', '1 USD 2024-01-05 travel');
    await add(ada, 'revenue', '200 EUR 2024-01-08');
    expect(await textOf(ada, { ...TOTAL, group_by: ['category', 'currency'] })).toMatch(
      /In USD:\n• Travel: \$121.00\n• Meals: \$115.00/,
    );
    expect(await textOf(ada, { ...TOTAL, table: 'revenue', compare: { table: 'expense' } })).toMatch(
      /In USD: .*\$260.00.*\$236.00.*\$24.00/,
    );
    expect(await perform(ada, 'report', { period: '2024' })).toMatchObject({
      text: expect.stringContaining(
        '*All together in USD*\nIn: $260.00\nOut: $236.00\n*Profit: $24.00*\n_1 EUR = 1.3 USD',
      ),
    });
  });

  it('give the range of many rates, and keep the digits of a small one', async () => {
    const ada = await spender(
      ...['04', '05', '08', '09'].map((day) => `1 EUR 2024-01-${day}`),
      '1550000 IDR 2024-01-05',
    );
    const text = await textOf(ada, TOTAL);
    expect(text).toContain('In USD: $105.00');
    expect(text).toContain("1 EUR = 1.1–1.4 USD (by each record's date), 1 IDR = 0.0000645161 USD");
  });

  it.each([
    ['a currency that the provider lacks', ['5 KPW 2024-01-04'], 'KPW (Jan 4, 2024)'],
    ['a day long after the last rate', ['5 EUR 2024-01-12', '5 EUR 2024-03-01'], 'EUR (Mar 1, 2024)'],
  ])('give no total with %s, and say why', async (_, expenses, named) => {
    const text = await textOf(await spender('10 USD 2024-01-04', '100 EUR 2024-01-04', ...expenses), TOTAL);
    expect(text).toContain(`No total in USD: there is no exchange rate for ${named}.`);
    expect(text).not.toContain('In USD');
  });

  it('leave the answer standing while the provider fails, and are asked for again', async () => {
    const ada = await spender('100 EUR 2024-01-10');
    const working = outside.routes['/v2/rates'] ?? (() => {});
    outside.routes['/v2/rates'] = () => new Response('', { status: 403 });
    expect(await textOf(ada, TOTAL)).toMatch(/€100.00\nNo total in USD/);
    outside.routes['/v2/rates'] = working;
    expect(await textOf(ada, TOTAL)).toContain('In USD: $140.00');
  });

  it('replace a rate that was fetched before its day was over', async () => {
    await kontor.db.$executeRaw`UPDATE exchange_rates SET rate = 9, fetched_at = day WHERE day = '2024-01-09'`;
    expect(await textOf(await spender('100 EUR 2024-01-09'), TOTAL)).toContain('In USD: $140.00');
  });

  it('convert one amount', async () => {
    liaison(call('convert_currency', { amount: '19.99', from: 'eur', date: '2024-01-06' }), {
      text: 'That is $23.99.',
    });
    const { text } = await (await kontor.person()).ask('19.99 euros in dollars on 6 January 2024?');
    expect(text).toMatch(/That is \$23.99.*1 EUR = 1.2 USD \(Jan 5, 2024\)/s);
  });
});

describe('the calculator', () => {
  beforeAll(() => switchOn('calculator').then(() => {}));

  const withTax = call('calculate', { sum: 'round(1234.56 * 1.19, 2)' });

  it('gives a result that passes the reply check', async () => {
    liaison(withTax, { text: 'That makes 1,469.13.' });
    const { text } = await (await kontor.person()).ask('what is 1234.56 plus 19%?');
    expect(text).toMatch(/^That makes 1,469.13.*round\(1234.56 × 1.19, 2\) = 1,469.13/s);
  });

  it('gives a result that may be saved without a tap', async () => {
    const ada = await kontor.person();
    kontor.script(
      'bookkeeper',
      ['expense'],
      withTax,
      call('add_expense', { description: 'Tiles', gross_amount: '1469.13' }),
    );
    await ada.ask('tiles for 1234.56 plus 19%');
    expect(await kontor.rows('expense', ada)).toMatchObject([{ gross_amount: '1469.13' }]);
  });

  it('does not turn a number of the model into a checked one', async () => {
    const ada = await kontor.person();
    kontor.model.script(
      together(call('transfer_to_liaison'), call('transfer_to_bookkeeper', { tables: ['expense'] })),
      call('calculate', { sum: '4711 * 1' }),
      call('add_expense', { description: 'Rent', gross_amount: '4711' }),
    );
    expect((await ada.ask('book the rent')).text).toContain('Not checked: 4,711 came neither from you');
    expect(await kontor.rows('expense', ada)).toEqual([]);
  });
});

describe('weather and stocks', () => {
  it('forecasts for a place, and leaves a missing value empty', async () => {
    await switchOn('weather', { baseUrl: outside.url });
    outside.routes['/v1/search'] = ({ query }) =>
      query.name === 'Leeds'
        ? { results: [{ name: 'Leeds', country: 'United Kingdom', latitude: 53.8, longitude: -1.55 }] }
        : {};
    outside.routes['/v1/forecast'] = () => ({
      current: { time: '2026-03-26T16:15', temperature_2m: 48.2, weather_code: 63 },
      daily: {
        time: ['2026-03-26'],
        weather_code: [3],
        temperature_2m_min: [40.1],
        temperature_2m_max: [51],
        precipitation_probability_max: [null],
      },
    });
    liaison(call('get_weather', { place: 'Nowhere' }), call('get_weather', { place: 'Leeds' }), {
      text: 'Rain, 48.2 °F.',
    });
    const { text } = await (await kontor.person()).ask('weather on site?');
    expect(text).toMatch(/Rain, 48.2 °F.*Open-Meteo · Leeds, United Kingdom · Mar 26, 2026/s);
    expect(outside.seen.at(-1)?.query).toMatchObject({ latitude: '53.8', temperature_unit: 'fahrenheit' });
    expect(toolResults()).toEqual([
      expect.stringContaining('No place'),
      expect.stringMatching(/"sky":"rain".*"rain_percent":null/),
    ]);
  });

  it('does not look up the same place twice in a row', async () => {
    for (const _ of [1, 2]) await kontor.kontor.books.operate('get_weather', { place: 'Leeds', country: 'GB' });
    expect(outside.seen.filter(({ query }) => query.countryCode === 'GB')).toHaveLength(1);
  });

  it("looks up places on Open-Meteo's own host for them, and otherwise where the admin said", () => {
    expect(['https://api.open-meteo.com', 'https://customer-api.open-meteo.com', outside.url].map(placesUrl)).toEqual([
      'https://geocoding-api.open-meteo.com',
      'https://customer-geocoding-api.open-meteo.com',
      outside.url,
    ]);
  });

  it('quotes a share with its time, and takes no zero for a price', async () => {
    await switchOn('stocks', { baseUrl: outside.url, secret: 'finnhub-test-key' });
    outside.routes['/api/v1/quote'] = ({ query, headers }) => {
      if (headers['x-finnhub-token'] !== 'finnhub-test-key')
        return Response.json({ error: 'Invalid API key' }, { status: 401 });
      return query.symbol === 'AAPL'
        ? { c: 112.28, d: 4.06, dp: 3.75, pc: 108.22, t: 1601064000 }
        : { c: 0, d: null, dp: null, pc: 0, t: 0 };
    };
    liaison(call('get_stock_quote', { symbol: 'APPLE' }), call('get_stock_quote', { symbol: 'aapl' }), {
      text: 'It is at 112.28.',
    });
    const { text } = await (await kontor.person()).ask('how is Apple doing?');
    expect(text).toMatch(/It is at 112.28.*Finnhub · AAPL · Sep 25, 2020/s);
    expect(toolResults()?.[0]).toContain('There is no price for APPLE');
  });
});

it("gives a provider's error to the model as advice", async () => {
  outside.routes['/api/v1/quote'] = () => Response.json({ error: 'Not in your plan' }, { status: 403 });
  liaison(call('get_stock_quote', { symbol: 'SAP.DE' }), { text: 'I cannot get it.' });
  await (await kontor.person()).ask('how is SAP doing?');
  expect(toolResults()?.[0]).toMatch(/"error":"auth".*"system_said":"Not in your plan"/);
});

describe('hosted tools', () => {
  const url = 'https://example.com/diesel';
  const FOUND = {
    text: `✅ Diesel costs **$3.79** ([example.com](${url})).`,
    hosted: { annotations: [{ type: 'url_citation', title: 'Fuel prices', url }] },
    usage: { inputTokens: 0, outputTokens: 0 },
  };
  const search = call('search_web', { question: 'What does diesel cost?' });

  async function toolsOffered(): Promise<string[]> {
    liaison({ text: 'Which one?' });
    await (await kontor.person()).ask('search the web');
    return kontor.model.requests.at(-1)?.tools ?? [];
  }

  it('are off until each is switched on', async () => {
    expect(await toolsOffered()).not.toContain('search_web');
    await switchOn('web_search');
    const tools = await toolsOffered();
    expect(tools).toContain('search_web');
    expect(tools).not.toContain('run_code');
  });

  it('answer with a label and their sources', async () => {
    liaison(search, FOUND);
    expect((await (await kontor.person()).ask('what does diesel cost?')).text).toBe(
      `⚠️ _From the web. Its figures are not checked._\n\nDiesel costs *$3.79*.\n\nSources:\n• Fuel prices ${url}`,
    );
  });

  it('have an endless answer cut to one message', async () => {
    liaison(search, { ...FOUND, text: 'It depends. '.repeat(2000) });
    const person = await kontor.person();
    await person.say('what does diesel cost?');
    await kontor.idle();
    expect(person.received.map(({ text }) => text).join('').length).toBeLessThan(4500);
    expect(person.received[0].text).toContain('It depends.');
  });

  it('give no figure that a write may take without a tap, or that passes the reply check', async () => {
    const ada = await kontor.person();
    const guess = { text: 'You pay $3.79 a gallon.' };
    const transfers = [
      call('transfer_to_liaison'),
      ...['analyst', 'bookkeeper'].map((agent) => call(`transfer_to_${agent}`, { tables: ['expense'] })),
    ];
    kontor.model.script(together(...transfers), search, FOUND, guess, guess);
    kontor.model.script(call('add_expense', { description: 'Diesel', gross_amount: '3.79' }));
    await ada.ask('look up diesel and book a gallon');
    await kontor.idle();
    expect(ada.received.map(({ text }) => text).join()).not.toContain('You pay');
    expect(await kontor.rows('expense', ada)).toEqual([]);
    expect(await kontor.db.approval.count({ where: { askerId: ada.id } })).toBe(1);
  });

  it("count against the asker's budget", async () => {
    const ada = await kontor.person('member', { dailyBudget: '0.009' });
    liaison(search, FOUND);
    await ada.ask('what does diesel cost?');
    expect((await ada.ask('and petrol?')).text).toMatch(/budget/i);
    // Or the admins of later tests would be warned of it.
    await kontor.db.user.update({ where: { id: ada.id }, data: { dailyBudget: null, active: false } });
  });

  it.each([
    ['refuses', { status: 400, error: { code: 'invalid_value', param: 'tools' } }],
    ['ignores', { text: 'From memory, diesel costs $9.' }],
  ])('say so when the server %s the tool', async (_, answer) => {
    liaison(search, answer);
    const { text } = await (await kontor.person()).ask('what does diesel cost?');
    expect(text).toContain("The model's server did not run web_search");
    expect(text).not.toContain('$9');
  });

  it("run code on the asker's own records only", async () => {
    await switchOn('code_interpreter');
    const ada = await kontor.person('member');
    await ada.ask('/expense 77.70 paint');
    const data = { table: 'expense', select: ['gross_amount'] };
    liaison(call('run_code', { task: 'Find the median.', data }), { text: 'The median is 77.7.', hosted: {} });
    expect((await ada.ask('median expense?')).text).toMatch(/^⚠️ _From code that the model wrote.*77\.7.*your records/s);
    expect(kontor.model.requests.at(-1)?.messages[0]?.text.match(/"gross_amount":"[\d.]+"/g)).toEqual([
      '"gross_amount":"77.70"',
    ]);
  });

  it('search the store that the admin named', async () => {
    await switchOn('file_search', { vectorStore: 'vs_manuals' });
    const hosted = { annotations: [{ type: 'file_citation', filename: 'boiler.pdf' }] };
    liaison(call('search_library', { question: 'Pressure?' }), { text: 'Up to 3 bar.', hosted });
    expect((await (await kontor.person()).ask('boiler pressure?')).text).toMatch(/not checked.*3 bar.*• boiler.pdf/s);
    expect(kontor.model.requests.at(-1)?.body.tools).toMatchObject([{ vector_store_ids: ['vs_manuals'] }]);
  });

  it('send a picture, and keep it out of the step log', async () => {
    await switchOn('image_generation');
    const ada = await kontor.person();
    const image = Buffer.concat([Buffer.from([0xff, 0xd8, 0xff]), Buffer.from('a flyer in pixels')]);
    liaison(call('draw_image', { description: 'A flyer' }), { hosted: { image } });
    await ada.ask('draw a flyer');
    await kontor.idle();
    expect(ada.received.at(-1)?.file).toMatchObject({ kind: 'image', bytes: image });
    expect(JSON.stringify(await kontor.db.step.findMany({ select: { result: true } }))).not.toContain(
      image.toString('base64'),
    );
  });

  it('are absent on a server that speaks only the Chat API', async () => {
    await kontor.start({ OPENAI_API: 'chat' });
    const tools = await toolsOffered();
    expect(tools).toContain('calculate');
    expect(tools.filter((name) => /search_web|run_code|search_library|draw_image/.test(name))).toEqual([]);
  });
});
