import type { Action } from '../actions/action.js';
import { importSpreadsheet, inspectSpreadsheet } from '../actions/imports.js';

/** No agent has these: a file that is sent runs the first, and only a tap on its preview runs the second. */
export const IMPORT_ACTIONS: Action[] = [inspectSpreadsheet, importSpreadsheet];
