// Opens a CSV or XLSX file for reading: its survey, and the layout that was settled before or that a model proposes.

import type { AsyncServices } from '../../../core/actions/action.js';
import { Question } from '../../../core/question.js';
import type { WriteContext } from '../../../core/tables/context.js';
import { isMoneyTable } from '../../money/index.js';
import type { Options } from '../options.js';
import type { Reading } from './formats.js';
import { recallLayout } from './layouts.js';
import { mapColumns } from './mapping.js';
import { proposeLayout } from './proposal.js';
import { openSheet } from './sheet.js';
import type { Source } from './source.js';
import { surveySheet } from './survey.js';
import { chooseTables } from './target.js';

/** Throws a `Question` if the file holds money, and its columns stay open. */
export async function openReading(
  services: Pick<AsyncServices, 'ask'>,
  ctx: WriteContext,
  source: Source,
  options: Options,
): Promise<Reading> {
  const { locale } = ctx.actor;
  const sheet = await openSheet(source, locale, options);
  const survey = await surveySheet(sheet, locale);
  const plain: Reading = { sheet, survey, options, locale, homeCurrency: ctx.business.currency };
  const isForMoney = !options.create && (options.into ?? []).every((key) => ['expense', 'revenue'].includes(key));
  if (!isForMoney) return plain;

  const remembered = await recallLayout(ctx, sheet);
  const isMapped = Object.keys(options.map ?? {}).length > 0;
  const reading = { ...plain, remembered, options: isMapped ? options : { ...options, map: remembered?.map } };
  const [table] = chooseTables(ctx, reading);
  if (!table || !isMoneyTable(table)) return plain;
  try {
    mapColumns(reading, table);
    return reading;
  } catch (error) {
    if (!(error instanceof Question) || isMapped) throw error;
    throw (await proposeLayout(services, ctx, reading, table, error)) ?? error;
  }
}
