// Customers on the business's own WhatsApp number: the documents and reminders that they are sent, and their answers.
import type { Feature } from '../../app/feature.js';
import type { Assistant } from '../../core/agent/assistant.js';
import { showCustomerMessage } from './actions/list.js';
import { messenger } from './agent.js';
import { confirmPayment } from './conversation/proof.js';
import { RELAY_ACTIONS, relay } from './conversation/relay.js';
import { chatCommand } from './conversation/switch.js';
import { answerCustomer } from './incoming.js';
import { customerJobs } from './jobs.js';
import { beforeSend } from './leaving.js';
import { TEMPLATES } from './letters.js';
import { customerAt, PHONE_INDEX } from './numbers.js';
import { personalData } from './personal-data.js';
import { CUSTOMER_ROUTES } from './routes.js';

const sendsLetters = ({ agents }: Assistant): boolean => agents.some(({ name }) => name === messenger.name);

export default {
  tableExtensions: [{ table: 'customer', hooks: { guards: [PHONE_INDEX] } }],
  agents: () => [messenger],
  actions: [showCustomerMessage, confirmPayment, ...RELAY_ACTIONS],
  commands: [chatCommand],
  personalData,
  state:
    ({ settings }) =>
    async () => ({ chatsWithCustomers: settings.CUSTOMER_CHAT === 'on' }),
  routes: CUSTOMER_ROUTES,
  templates: (assistant) => (sendsLetters(assistant) ? TEMPLATES : []),
  jobs: (services) => (sendsLetters(services.assistant) ? customerJobs(services) : []),
  guestHost: {
    knows: async (books, phone) => (await customerAt(books, phone)) !== undefined,
    answer: answerCustomer,
    beforeSend,
    relay,
  },
  console: () => import('./console.js'),
} satisfies Feature;
