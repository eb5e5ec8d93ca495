import type { ConsoleExtension } from '../extension.js';
import type { Page } from '../page.js';
import { approvalsPage } from './approvals.js';
import { accessPage, booksPage } from './books.js';
import { changeManyPage } from './change-many.js';
import { changesPage } from './changes.js';
import { conversationsPage } from './conversations.js';
import { exportPage } from './export.js';
import { keysPage } from './keys.js';
import { overviewPage } from './overview.js';
import { peoplePage } from './people.js';
import { personPage } from './person.js';
import { queuesPage } from './queues.js';
import { filePage, newRecordPage, recordPage } from './record.js';
import { recordsPage } from './records.js';
import { schedulesPage } from './schedules.js';
import { turnPage } from './turn.js';

const PAGES: Page[] = [
  [overviewPage],
  [booksPage, recordsPage, recordPage, newRecordPage, filePage, changesPage],
  [exportPage, changeManyPage, accessPage],
  [peoplePage, personPage],
  [conversationsPage, turnPage],
  [approvalsPage, schedulesPage],
  [keysPage, queuesPage],
].flat();

/** Those of features come first, so that a path such as /books/x wins over /books/:table. */
export function allPages(extensions: ConsoleExtension[]): Page[] {
  return [...extensions.flatMap(({ pages = [] }) => pages), ...PAGES];
}
