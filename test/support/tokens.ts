// What a plain entry costs in input tokens, counted on the requests that reach the model.
import { countTokens } from 'gpt-tokenizer/encoding/o200k_base';
import type { Installation } from './installation.js';
import { call, type SeenRequest } from './model.js';

const EARLIER_ENTRIES = 8;
/** What OpenAI's chat format puts around each message. */
const TOKENS_AROUND_MESSAGE = 4;

/** The instructions, the tools as JSON and the messages, in o200k. */
export function countInput({ instructions, messages, body }: SeenRequest) {
  const texts = [instructions, ...messages.map(({ text }) => text)];
  const inMessages = texts.reduce((sum, text) => sum + countTokens(text) + TOKENS_AROUND_MESSAGE, 0);
  return inMessages + countTokens(JSON.stringify(body.tools ?? []));
}

/** An expense from a new admin whose chat's memory is full. Resets the model's stand-in. */
export async function measurePlainEntry(kontor: Installation) {
  const admin = await kontor.person('admin');
  for (let entry = 0; entry <= EARLIER_ENTRIES; entry++) {
    const amount = `${18 + entry}.40`;
    kontor.model.reset();
    const input = { description: 'Taxi to the airport', gross_amount: amount, category: 'travel' };
    kontor.model.script(call('add_expense', input));
    await admin.ask(`paid ${amount} for a taxi to the airport`);
  }
  const calls = kontor.model.requests.map(countInput);
  return { calls, total: calls.reduce((sum, tokens) => sum + tokens, 0) };
}

/** Makes tables until the catalog has `count`. */
export async function fillCatalog({ kontor: { books } }: Installation, count: number) {
  for (let number = (await books.appContext()).catalog.size; number < count; number++) {
    await books.operate('create_table', {
      label: `Equipment log ${number}`,
      description: 'Machines on site, with their service dates',
      columns: [{ label: 'Name', type: 'text' }],
    });
  }
}
