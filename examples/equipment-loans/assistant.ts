// An assistant with no bookkeeping. Run it with: ASSISTANT=examples/equipment-loans/assistant.ts kontor start
import {
  type Assistant,
  analyst,
  bookkeeper,
  changeRecord,
  clerk,
  defineAction,
  defineTable,
  Refusal,
  recordNamed,
  SHARED,
  type TaskAgent,
  z,
} from 'kontor';

const item = defineTable({
  key: 'item',
  label: 'Item',
  description: 'Equipment, and who has it',
  titleColumn: 'name',
  dateColumn: 'due',
  access: SHARED,
  columns: [
    { key: 'name', label: 'Name', type: 'text', required: true, unique: true },
    { key: 'borrower', label: 'Borrower', type: 'text' },
    { key: 'due', label: 'Due', type: 'date' },
  ],
});

const lend = defineAction({
  name: 'lend',
  description: 'Hands an item to someone.',
  input: z.object({ item: z.string(), borrower: z.string(), due: z.iso.date().nullish() }),
  roles: ['admin', 'member'],
  risk: 'write',
  async run(ctx, { item, borrower, due = null }) {
    const { table, row } = await recordNamed(ctx, 'item', item);
    if (row.borrower) throw new Refusal('conflict', `${row.borrower} still has the ${row.name}.`);
    const data = await changeRecord(ctx, table, row, { borrower, due });
    const line = `${row.name} to ${borrower}${due ? `, until ${due}` : ''}`;
    return { data, card: { done: 'Lent', proposal: 'Lend it?', lines: [line] } };
  },
});

const takeBack = defineAction({
  name: 'take_back',
  description: 'Notes that an item has been returned.',
  input: z.object({ item: z.string() }),
  roles: ['admin', 'member'],
  risk: 'write',
  async run(ctx, { item }) {
    const { table, row } = await recordNamed(ctx, 'item', item);
    if (!row.borrower) throw new Refusal('conflict', `The ${row.name} is not out.`);
    const data = await changeRecord(ctx, table, row, { borrower: null, due: null });
    return { data, card: { done: 'Back', proposal: 'Take it back?', lines: [`${row.name} from ${row.borrower}`] } };
  },
});

const lender: TaskAgent = {
  name: 'lender',
  purpose: 'Lends items and takes them back.',
  instructions: 'You run the loans desk. Note each loan and each return, one call each.',
  roles: ['admin', 'member'],
  actions: [lend, takeBack],
};

export default {
  name: 'Loans Desk',
  scope: "a workshop's desk for lending equipment",
  greeting: 'I know who has what. Try “drill to Sam until Friday” or “what is overdue?”.',
  agents: [lender, bookkeeper, analyst, clerk],
  tables: [item],
  commands: [],
  actions: [],
} satisfies Assistant;
