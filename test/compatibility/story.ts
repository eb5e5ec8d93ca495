// What a business does with a release before it upgrades. upgrade.test.ts takes up all that is left open here.
import { hash } from 'node:crypto';
import { LUNCH, photo } from '../features/documents/samples.js';
import { call } from '../support/model.js';
import { type Program, stop } from './program.js';

const csv = (...lines: string[]) => ['Date,Description,Amount', ...lines].join('\r\n');
const attachment = (...lines: string[]) => ({
  name: 'bank.csv',
  mimeType: 'text/csv',
  bytes: Buffer.from(csv(...lines)),
});

const BANK_FILES = {
  'utf-8.csv': Buffer.from(csv('2025-01-07,Żabka Łódź,-21.01', '2025-01-08,Bus,-2.90', '2025-01-08,Bus,-2.90')),
  // 0x80 and 0x92 are € and ’ in Windows-1252, and control characters in Latin-1.
  'windows-1252.csv': Buffer.from(csv('2025-01-09,Café Müller,-22.02', '2025-01-10,Joe\x92s 5 \x80,-23.03'), 'latin1'),
  'short-windows-1252.csv': Buffer.from(csv('2025-01-11,Peña,-24.04'), 'latin1'),
  'utf-16.csv': Buffer.from(`\ufeff${csv('2025-01-12,Bäckerei 東京,-25.05')}`, 'utf16le'),
  'utf-16-unmarked.csv': Buffer.from(csv('2025-01-13,Smørrebrød,-26.06'), 'utf16le').swap16(),
};

/** Each part has a person of its own, so that no chat's open work is in another's way. */
class Cast {
  phones: Record<string, string> = {};
  /** The last message that each person got, whose buttons they have not tapped. */
  messages: Record<string, object> = {};

  constructor(private readonly kontor: Program) {}

  async person(name: string, locale?: string) {
    const { meta, model } = this.kontor;
    const phone = String(12025550101 + Object.keys(this.phones).length);
    this.phones[name] = phone;
    await this.kontor.api('POST', '/v1/users', { phone: `+${phone}`, name, role: 'admin' });
    const handset = meta.phone({ phone, name });
    const reply = async (sending: Promise<unknown>) => {
      await sending;
      const { id, text, choices, listLabel } = await handset.next(60_000);
      this.messages[name] = { id, text, choices, listLabel };
      model.reset();
      console.log(`${name}: ${text.split('\n')[0]} [${choices.map(({ title }) => title)}]`);
    };
    const person = {
      handset,
      say: (text) => reply(handset.say(text)),
      tap: (title) => reply(handset.tap(this.messages[name], title)),
      attach: (file) => reply(handset.attach(file)),
      ask(text, agent, tables, action, input) {
        model.script(call(`transfer_to_${agent}`, { tables }), call(action, input));
        return reply(handset.say(text));
      },
    };
    if (locale) {
      await person.ask(`speak ${locale}`, 'clerk', [], 'change_own_settings', { locale });
      await person.tap('Approve');
    }
    return person;
  }
}

/** Resolves to what the tests need to know. Kontor is left as a crash of its worker leaves it. */
export async function playStory(kontor: Program) {
  kontor.key = (await kontor.run('keys', 'create', 'office', '--role', 'admin', '--may-approve')).trim();
  const narrowKey = (await kontor.run('keys', 'create', 'shop', '--tables', 'customer', '--read-only')).trim();
  await kontor.start('web');
  const worker = await kontor.start('worker');
  const cast = new Cast(kontor);

  await defineTables(kontor);
  const invoices = await keepBooks(kontor);
  for (const [name, bytes] of Object.entries(BANK_FILES)) await kontor.importExpenses(name, bytes);
  const repeatable = await sendIdempotently(kontor);
  await leaveUndoButtons(cast);
  await leaveProposals(cast);
  await leavePickLists(cast, kontor);
  await setReminders(cast);
  await leaveWork(cast, kontor, worker);

  const { data: files } = await kontor.api('GET', '/v1/files?limit=1000');
  const downloads = {};
  for (const path of [...invoices.map((id) => `/v1/invoices/${id}/pdf`), ...files.map(({ id }) => `/v1/files/${id}`)]) {
    downloads[path] = hash('sha256', await kontor.download(path));
  }
  const exports = {};
  for (const { key } of JSON.parse(await kontor.run('tables', 'list', '--json'))) {
    exports[key] = JSON.parse(await kontor.run('export', key));
  }
  const bankFiles = Object.fromEntries(
    Object.entries(BANK_FILES).map(([name, bytes]) => [name, bytes.toString('base64')]),
  );
  const { phones, messages } = cast;
  return { key: kontor.key, narrowKey, repeatable, phones, messages, bankFiles, downloads, exports };
}

/** The admin changes a built-in table, and takes keys that later built-in tables and columns will want. */
async function defineTables(kontor: Program) {
  // Undo archives a category that was added, and nothing else archives one.
  const change_columns = [{ column: 'category', add_choices: ['Gifts'] }];
  const { headers } = await kontor.fetch('PATCH', '/v1/tables/expense', { change_columns });
  await kontor.api('POST', '/v1/tables/expense/records', {
    description: 'Wine',
    gross_amount: '15',
    category: 'Gifts',
  });
  await kontor.api('POST', `/v1/changes/${headers.get('kontor-change-id')}/undo`);

  await kontor.api('PATCH', '/v1/tables/expense', {
    label: 'Outgoing',
    add_columns: [
      { key: 'cost_centre', label: 'Cost centre', type: 'text' },
      { key: 'money_account', label: 'Paid from', type: 'text' },
    ],
    change_columns: [
      { column: 'vendor', label: 'Shop' },
      { column: 'category', add_choices: ['Training'], rename_choices: [{ choice: 'meals', label: 'Food' }] },
      { column: 'payment_method', archived: true },
    ],
    access: [{ role: 'member', read: 'all', write: 'own' }],
  });
  await kontor.api('POST', '/v1/tables', {
    key: 'money_account',
    label: 'Piggy bank',
    description: 'Where we keep cash',
    columns: [
      { key: 'name', label: 'Name', type: 'text', required: true },
      { key: 'shelf', label: 'Shelf', type: 'integer' },
    ],
  });
  await kontor.api('POST', '/v1/tables', {
    key: 'supplier_bill',
    label: 'Paper bill',
    description: 'Bills in the drawer',
    columns: [
      { key: 'supplier', label: 'Supplier', type: 'text' },
      { key: 'total', label: 'Total', type: 'money' },
    ],
  });
}

/** Resolves to the ids of the issued invoices and credit notes. */
async function keepBooks(kontor: Program) {
  const add = (table, values) => kontor.api('POST', `/v1/tables/${table}/records`, values);
  await add('money_account', { name: 'Blue tin', shelf: 2 });
  await add('money_account', { name: 'Till' });
  await add('supplier_bill', { supplier: 'Timber & Co', total: '310.50' });
  for (const name of ['Acme GmbH', 'Acme Ltd', 'Børge Ødegård']) await add('customer', { name, address: '2 High St' });
  await add('project', { name: 'Roof' });
  await add('task', { title: 'Order tiles', project: 'Roof' });
  const course = { description: 'Course', gross_amount: '119', category: 'Training', cost_centre: 'Workshop' };
  await add('expense', { ...course, date: '2025-02-03', money_account: 'Blue tin', project: 'Roof' });
  const lunch = { description: 'Lunch "Sol",\n🧾', gross_amount: '1500', currency: 'JPY', category: 'meals' };
  const { id } = await add('expense', { ...lunch, date: '2025-02-04', money_account: 'my own card', vendor: 'Sol' });
  const file = await kontor.api('POST', '/v1/files?name=receipt.jpg', photo().bytes);
  await kontor.api('PUT', `/v1/tables/expense/records/${id}/receipt`, { file_id: file.id });
  await add('revenue', { description: 'Unnamed transfer', gross_amount: '357' });

  const details = { name: 'Example Studio', address: '1 Main Street\nSpringfield', tax_id: 'DE123456789' };
  await kontor.api('PATCH', '/v1/invoice-details', { ...details, payment_days: 14, next_number: 'R-0001' });
  const issue = async (customer, unit_price) => {
    const lines = [{ description: 'Consulting', quantity: '2', unit: 'days', unit_price }];
    const { id } = await kontor.api('POST', '/v1/invoices', { customer, lines, prices_include_tax: false });
    return (await kontor.api('POST', `/v1/invoices/${id}/issue`, {})).id;
  };
  const [open, partlyPaid, cancelled] = [
    await issue('Børge Ødegård', '150'),
    await issue('Acme GmbH', '600'),
    await issue('Acme Ltd', '40'),
  ];
  await kontor.api('POST', `/v1/invoices/${partlyPaid}/payments`, { amount: '500' });
  const creditNote = await kontor.api('POST', `/v1/invoices/${cancelled}/cancel`, {});
  return [open, partlyPaid, cancelled, creditNote.id];
}

async function sendIdempotently(kontor: Program) {
  const body = { description: 'Sent twice', gross_amount: '31.31' };
  const request = ['POST', '/v1/tables/expense/records', body, { 'Idempotency-Key': 'order-17' }] as const;
  return { request, answer: await kontor.api(...request) };
}

async function leaveUndoButtons(cast: Cast) {
  await (await cast.person('undo record')).say('/expense 41.41 mistake');

  const editor = await cast.person('undo edit');
  await editor.say('/expense 42.42 before the edit');
  const ids = [/#(\d+)/.exec(cast.messages['undo edit'].text)[1]];
  const set = [{ column: 'description', value: 'after the edit' }];
  await editor.ask('rename that', 'bookkeeper', ['expense'], 'change_records', { table: 'expense', ids, set });

  for (const [name, table] of Object.entries({ 'undo own table': 'supplier_bill', 'undo built-in table': 'project' })) {
    const builder = await cast.person(name);
    await builder.ask('rename it', 'builder', [table], 'change_table', { table, label: `Renamed ${table}` });
    await builder.tap('Approve');
  }

  const importer = await cast.person('undo import');
  await importer.attach(attachment('2025-03-20,Wrong file,-43.43', '2025-03-21,Wrong file too,44.44'));
  await importer.tap('Import');
}

async function leaveProposals(cast: Cast) {
  const deleter = await cast.person('approve deletion');
  await deleter.say('/expense 51.51 to be deleted');
  const ids = [/#(\d+)/.exec(cast.messages['approve deletion'].text)[1]];
  await deleter.ask('delete that', 'bookkeeper', ['expense'], 'delete_records', { table: 'expense', ids });

  const van = { key: 'van', label: 'Furgoneta', description: 'Flota', columns: [{ label: 'Placa', type: 'text' }] };
  await (await cast.person('approve table', 'es-ES')).ask('registra furgonetas', 'builder', [], 'create_table', van);

  const importer = await cast.person('approve import');
  await importer.attach(attachment('2025-03-22,Proposed line,-52.52', '2025-03-23,Proposed income,53.53'));
}

async function leavePickLists(cast: Cast, kontor: Program) {
  const photographer = await cast.person('pick receipt date');
  const dates = { date: '2025-03-04', other_date: '2025-04-03' };
  kontor.model.script(call('receipt', { ...LUNCH, ...dates, description: 'Two dates', currency: 'EUR' }));
  await photographer.attach(photo());

  const importer = await cast.person('pick date order');
  await importer.attach(attachment('05/06/2025,Unclear date,-61.61', '05/07/2025,Unclear income,62.62'));

  const sale = { description: 'Which Acme', gross_amount: '63', customer: 'Acme' };
  await (await cast.person('pick customer')).ask('63 from Acme', 'bookkeeper', ['revenue'], 'add_revenue', sale);

  // The release keys the remaining picks by text in the person's language: a label, an amount and two questions.
  const corrector = await cast.person('pick record', 'de-DE');
  for (const text of ['/revenue 64 Flohmarkt Mai', '/revenue 65 Flohmarkt Juni']) await corrector.say(text);
  await corrector.ask('ändere den Flohmarkt', 'bookkeeper', ['revenue'], 'change_records', {
    table: 'revenue',
    where: [{ column: 'description', op: 'contains', values: ['Flohmarkt'] }],
    set: [{ column: 'description', value: 'Basar' }],
  });

  const today = new Date().toISOString().slice(0, 10);
  await kontor.importExpenses('today.csv', Buffer.from(csv(`${today},SHELL 0441,-1066.60`)));
  await (await cast.person('pick same money', 'de-DE')).say('/expense 1066,60 Diesel');

  const draft = { customer: 'Acme Ltd', lines: [{ description: 'Pintura', unit_price: '700' }] };
  const biller = await cast.person('pick net or gross', 'pt-BR');
  await biller.ask('fatura de 700 para Acme Ltd', 'biller', [], 'draft_invoice', draft);

  const cashier = await cast.person('pick payment', 'es-ES');
  await cashier.ask('pagaron la R-0001', 'biller', [], 'record_payment', { invoice: 'R-0001' });
}

async function setReminders(cast: Cast) {
  const reminder = { text: 'Call the bank', when: { in_minutes: 600 } };
  await (await cast.person('reminder')).ask('remind me in 600 minutes', 'scheduler', [], 'schedule_reminder', reminder);

  const time = new Date(Date.now() + 10 * 3_600_000).toISOString().slice(11, 16);
  const input = { table: 'supplier_bill', select: ['sum(total)'] };
  const report = { title: 'Bills in the drawer', when: { repeat: 'day', time }, input };
  await (await cast.person('report')).ask('the bills, daily', 'scheduler', ['supplier_bill'], 'schedule_query', report);
}

/** The worker dies in the middle of a turn, and the web process goes on taking messages. */
async function leaveWork(cast: Cast, kontor: Program, worker) {
  const [interrupted, sender, recipient] = [
    await cast.person('half-finished turn'),
    await cast.person('inbox'),
    await cast.person('outbox'),
  ];
  await recipient.say('/help');

  await new Promise((reached) => {
    kontor.model.script(
      call('transfer_to_bookkeeper', { tables: ['expense'] }),
      call('add_expense', { description: 'Ferry', gross_amount: '71' }),
      () => {
        reached();
        return { stall: true };
      },
    );
    interrupted.handset.say('ferry 71 and toll 72');
  });
  await stop(worker, 'SIGKILL');

  await sender.handset.say('/expense 73.73 queued');
  await kontor.api('POST', '/v1/messages', { user: `+${cast.phones.outbox}`, text: 'Queued before the upgrade' });
}
