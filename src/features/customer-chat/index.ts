// Customers on the business's own WhatsApp number.
import type { Feature } from '../../app/feature.js';
import { answerCustomer } from './incoming.js';
import { customerAt, PHONE_INDEX } from './numbers.js';

export default {
  tableExtensions: [{ table: 'customer', hooks: { guards: [PHONE_INDEX] } }],
  guestHost: {
    knows: async (books, phone) => (await customerAt(books, phone)) !== undefined,
    answer: answerCustomer,
    beforeSend: async (_tx, _app, { message }) => message,
  },
} satisfies Feature;
