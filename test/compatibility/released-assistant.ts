// An assistant written against release 0.1.0, which reads each field that the release handed to outside code.
// assistant.test.ts runs it, and `npm run test:install` compiles it against the package's declarations.
import {
  type Assistant,
  addRecord,
  type Command,
  defineAction,
  defineTable,
  recordNamed,
  SHARED,
  type TaskAgent,
  z,
} from 'kontor';

const BOOKS = ['tx', 'actor', 'business', 'catalog', 'at', 'edits', 'undoes', 'picks', 'isSent', 'unsent'] as const;
const SERVICES = ['office', 'db', 'transact', 'ask', 'actor'] as const;
const OFFICE = ['business', 'catalog', 'actions', 'connectors', 'gateway', 'secrets', 'notify'] as const;

/** The names of the fields that it found missing, by the place that it has been called in. */
export const missing: Record<string, string[]> = {};

/** A field that has left the types does not compile. `_optional` ones may be absent at run time. */
function expectFields<T>(place: string, given: T, fields: readonly (keyof T & string)[], _optional: (keyof T)[] = []) {
  missing[place] = fields.filter((field) => given[field] === undefined);
}

const sale = defineTable({
  key: 'sale',
  label: { en: 'Sale', es: 'Venta', pt: 'Venda', de: 'Verkauf' },
  description: 'What was sold',
  rules: 'tax',
  titleColumn: 'name',
  access: SHARED,
  columns: [
    { key: 'name', label: 'Name', type: 'text' },
    { key: 'gross_amount', label: 'Gross', type: 'money' },
    { key: 'net_amount', label: 'Net', type: 'money' },
    { key: 'tax_amount', label: 'Tax', type: 'money' },
    { key: 'tax_rate', label: 'Rate', type: 'decimal', percent: true },
    { key: 'tax_assumed', label: 'Assumed', type: 'boolean', system: true },
    { key: 'tax_parts', label: 'Parts', type: 'text', system: true },
  ],
});

const sell = defineAction({
  name: 'sell',
  description: 'Sells a hamper, which has two tax rates.',
  input: z.object({ name: z.string() }),
  roles: ['admin'],
  risk: 'write',
  async run(ctx, { name }) {
    expectFields('run', ctx, [...BOOKS, 'secrets', 'connectors', 'forModel'], ['inView']);
    const taxParts = [
      { rate: '0.19', gross: '119.00' },
      { rate: '0.07', gross: '107.00', tax: '7.00' },
    ];
    await addRecord(ctx, sale, {
      values: { name },
      lines: [],
      taxParts,
      ownerId: ctx.actor.userId ?? undefined,
      system: {},
    });
    const { row } = await recordNamed(ctx, 'sale', name);
    return { data: row, plan: { tax: row.tax_amount } };
  },
  async complete(ctx, { tax }) {
    expectFields('complete', ctx, [...SERVICES, 'request', 'changeId'], ['embed', 'signal']);
    expectFields('complete.office', ctx.office, OFFICE, ['consoleUrl']);
    expectFields('complete.request', ctx.request, ['action', 'input', 'at'], ['messageId', 'once', 'caution', 'picks']);
    return { data: {}, card: { done: 'Sold', proposal: 'Sell it?', lines: [`Tax ${tax}`] } };
  },
});

const sellCommand: Command = {
  names: ['sell'],
  help: '/sell NAME',
  read(name, actor, office) {
    expectFields('command.actor', actor, ['userId', 'role', 'locale', 'timezone']);
    expectFields('command.office', office, OFFICE);
    return { action: 'sell', input: { name } };
  },
};

const seller: TaskAgent = {
  name: 'seller',
  purpose: 'Sells.',
  instructions: 'Sell.',
  roles: ['admin'],
  actions: [sell],
  forTables(office) {
    expectFields('forTables.office', office, OFFICE);
    return { briefing: `${office.connectors.size} connectors` };
  },
  toolbox(office) {
    expectFields('toolbox.office', office, OFFICE);
    return { about: office.gateway.publicUrl ?? 'Hampers.', actions: [sell], search: () => [sell] };
  },
};

export default {
  name: 'Shop',
  scope: 'a shop',
  greeting: 'I sell hampers.',
  agents: [seller],
  tables: [sale],
  commands: [sellCommand],
  actions: [],
  chores: [
    async (tx, start) => {
      for (const { id } of await tx.user.findMany({ where: { firstName: 'Chore' } })) {
        const wish = { action: 'sell', input: { name: 'Daily hamper' } };
        await start(id, `daily ${id}`, { heading: 'Daily', wish, at: Date.now() });
      }
    },
  ],
  reader: {
    async file(room, file) {
      expectFields('reader', room, [...SERVICES, 'facts'], ['embed', 'signal']);
      expectFields('reader.office', room.office, OFFICE);
      expectFields('reader.file', file, ['name', 'bytes', 'at'], ['caption']);
      // Wishes are run only for a file that has an id.
      return { fileId: 1, wishes: [{ action: 'sell', input: { name: file.bytes.toString() } }], remark: 'Read.' };
    },
    contact: ({ name }) => ({ action: 'sell', input: { name } }),
  },
} satisfies Assistant;
