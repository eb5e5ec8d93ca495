import { connectorPage } from '../../../features/connectors/pages/connector.js';
import { connectorsPage } from '../../../features/connectors/pages/connectors.js';
import { importPage } from '../../../features/imports/page.js';
import { invoiceDetailsPage } from '../../../features/invoices/page.js';
import type { Page } from '../page.js';
import { approvalsPage } from './approvals.js';
import { accessPage, booksPage } from './books.js';
import { changesPage } from './changes.js';
import { conversationsPage } from './conversations.js';
import { keysPage } from './keys.js';
import { overviewPage } from './overview.js';
import { peoplePage } from './people.js';
import { personPage } from './person.js';
import { queuesPage } from './queues.js';
import { filePage, newRecordPage, recordPage } from './record.js';
import { exportPage, recordsPage } from './records.js';
import { schedulesPage } from './schedules.js';
import { turnPage } from './turn.js';

export const PAGES: Page[] = [
  [overviewPage],
  [booksPage, recordsPage, recordPage, newRecordPage, filePage, changesPage],
  [importPage, exportPage, accessPage, invoiceDetailsPage],
  [peoplePage, personPage],
  [conversationsPage, turnPage],
  [approvalsPage, schedulesPage],
  [connectorsPage, connectorPage, keysPage, queuesPage],
].flat();
