// Made-up books to try Kontor on, which the simulator offers.
import type { Feature } from '../../app/feature.js';
import { addBooks, HOTEL } from './add.js';
import { removeBooks } from './remove.js';
import { STATEMENT_NAME, sampleImports, sampleStatement } from './statement.js';

export default {
  sampleBooks: {
    add: addBooks,
    remove: removeBooks,
    customer: HOTEL,
    statement: {
      name: STATEMENT_NAME,
      write: sampleStatement,
      isImported: async (tx) => (await sampleImports(tx)).length > 0,
    },
  },
} satisfies Feature;
