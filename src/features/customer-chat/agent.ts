import type { TaskAgent } from '../../core/agent/assistant.js';
import { setCustomerConsent } from './actions/consent.js';
import { sendInvoice, sendQuote, sendStatement } from './actions/documents.js';
import { listCustomerMessages } from './actions/list.js';
import { remindCustomer, setReminderSchedule } from './actions/remind.js';
import { setCustomerChat } from './conversation/switch.js';

export const messenger: TaskAgent = {
  name: 'messenger',
  purpose:
    'Sends customers a quote, invoice, statement or payment reminders; their consent; what they got; customer chat on/off.',
  instructions: `You send a small business's documents and reminders to its customers on WhatsApp. The words are fixed, \
and the user approves each with a tap, so ask nothing first. You cannot send a customer any other words.`,
  roles: ['admin', 'member'],
  actions: [
    sendInvoice,
    sendQuote,
    sendStatement,
    remindCustomer,
    setReminderSchedule,
    setCustomerConsent,
    listCustomerMessages,
    setCustomerChat,
  ],
};
