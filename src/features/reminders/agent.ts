import type { Action } from '../../core/actions/action.js';
import type { Command, TaskAgent } from '../../core/agent/assistant.js';
import { analyst } from '../../core/agent/standard-agents.js';
import { ROLES } from '../../core/auth/actor.js';
import { idAfter, keywords } from '../../core/i18n/keywords.js';
import { QUERY_GUIDE } from '../../core/query/schema.js';
import { QUERY_EXAMPLES } from '../money/index.js';
import { cancelSchedules, listSchedules, scheduleInstruction, scheduleReminder, scheduling } from './actions.js';
import { listRecurring, stopRecurring } from './recurring/list.js';
import { changeRecurring, scheduleExpense, scheduleInvoice } from './recurring/save.js';
import { TEXTS } from './texts.js';

/** It can have each of `schedulable` run later. */
export const schedulerFor = (schedulable: Action[]): TaskAgent => ({
  name: 'scheduler',
  purpose: 'Sets, lists, ends reminders, checks, recurring reports/expenses/invoices.',
  instructions: `You set reminders and reports for this user. Anything to be looked up at that time is a report, with a \
period that moves, such as last_week. For "on Friday" give weekdays, not a date. \
To cancel one, list them first unless you know its id. To change a reminder or report, cancel it and set it again.
${QUERY_GUIDE}${QUERY_EXAMPLES}`,
  roles: ROLES,
  needsChat: true,
  actions: [
    scheduleReminder,
    ...schedulable.map(scheduling),
    scheduleInstruction,
    listSchedules,
    cancelSchedules,
    scheduleExpense,
    scheduleInvoice,
    listRecurring,
    changeRecurring,
    stopRecurring,
  ],
  forTables: (app, actor, named) => (named.length > 0 && analyst.forTables?.(app, actor, named)) || {},
});

export const remindersCommand: Command = {
  names: keywords(TEXTS.commands.remindersName),
  help: TEXTS.commands.reminders,
  read(text) {
    if (!text) return { action: listSchedules.name, input: {} };
    const id = idAfter(TEXTS.commands.remindersCancel, text);
    return id === undefined ? undefined : { action: cancelSchedules.name, input: { ids: [id] } };
  },
};
