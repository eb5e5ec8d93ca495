// A table's definition in words, so that a tap approves exactly what it shows.

import { say } from '../../i18n/translate.js';
import { TEXTS } from '../../texts.js';
import { typeOf } from '../column-types.js';
import type { BooksContext } from '../context.js';
import { displayValue } from '../display.js';
import { type Column, liveOptions, type Table } from '../table.js';

/** A line for each thing that `after` has and `before` has not. */
export function describeDefinition(ctx: BooksContext, before: Table | null, after: Table): string[] {
  const { locale } = ctx.actor;
  const lines: string[] = [];
  if (before && say(locale, before.label) !== say(locale, after.label)) {
    lines.push(`${say(locale, before.label)} → ${say(locale, after.label)}`);
  }
  if (after.description && after.description !== before?.description) lines.push(`_${after.description}_`);
  if (before && Boolean(before.archived) !== Boolean(after.archived)) {
    return [...lines, say(locale, after.archived ? TEXTS.columnFlags.archived : TEXTS.definitions.inUseAgain)];
  }
  for (const column of after.columns) {
    const old = before?.columns.find(({ key }) => key === column.key);
    const [was, is] = [old && describeColumn(ctx, after, old), describeColumn(ctx, after, column)];
    if (old && was !== is) lines.push(`• ${describeColumnChange(ctx, after, old, column)}`);
    for (const { key, label, settings } of column.options ?? []) {
      const known = old?.options?.find((option) => option.key === key);
      if (known && JSON.stringify(known.settings ?? {}) !== JSON.stringify(settings ?? {}))
        lines.push(`${say(locale, column.label)} “${say(locale, label)}”`);
    }
    if (!was && !column.system && column.key !== after.currencyColumn) lines.push(`${before ? '+' : '•'} ${is}`);
  }
  for (const role of ['member', 'viewer'] as const) {
    const { read, write } = after.access[role];
    const isSame = before
      ? before.access[role].read === read && before.access[role].write === write
      : role === 'viewer';
    if (!isSame)
      lines.push(
        say(locale, TEXTS.access[role], {
          read: say(locale, TEXTS.rowScopes[read]),
          write: say(locale, TEXTS.rowScopes[write]),
        }),
      );
  }
  return lines;
}

/** Choices are named only where they differ, since a column may have fifty. */
function describeColumnChange(ctx: BooksContext, table: Table, old: Column, column: Column): string {
  const { locale } = ctx.actor;
  const [was, is] = [old, column].map((each) => describeColumn(ctx, table, { ...each, options: undefined }));
  const choices = (column.options ?? []).flatMap(({ key }) => {
    const [from, to] = [old, column].map((each) => {
      const option = liveOptions(each).find((live) => live.key === key);
      return option && say(locale, option.label);
    });
    if (from === to) return [];
    return from && to ? `${from} → ${to}` : to ? `+ ${to}` : `− ${from}`;
  });
  const head = was === is ? say(locale, column.label) : `${was} → ${is}`;
  return choices.length > 0 ? `${head}: ${choices.join(', ')}` : head;
}

function describeColumn({ actor, catalog }: BooksContext, table: Table, column: Column): string {
  const { locale } = actor;
  const target = column.references && (catalog.get(column.references) ?? table);
  const values = target
    ? say(locale, target.label)
    : liveOptions(column)
        .map(({ label }) => say(locale, label))
        .join(' / ');
  const type = typeOf(column);
  const computed = column.default === type.computed?.word && type.computed?.label;
  const value =
    column.default !== undefined && (computed ? say(locale, computed) : displayValue(column, column.default, actor));
  const remarks = [
    column.type === 'choice' && !values
      ? say(locale, TEXTS.definitions.choice)
      : `${say(locale, type.label)} ${values}`.trim(),
    column.unit,
    value && say(locale, TEXTS.definitions.default, { value }),
    ...Object.entries(TEXTS.columnFlags).map(
      ([flag, text]) => column[flag as keyof typeof TEXTS.columnFlags] && say(locale, text),
    ),
    column.description,
  ];
  return `${say(locale, column.label)} (${remarks.filter(Boolean).join(', ')})`;
}
