// What a feature adds to the console. Its console.ts exports one by default.

import type { Feature } from '../../app/feature.js';
import type { Label } from '../../core/i18n/translate.js';
import { type Catalog, identityOf, type Table } from '../../core/tables/table.js';
import { at, type Content } from './html.js';
import type { Figure } from './money/widgets.js';
import type { Page, PageContext } from './page.js';
import type { Item } from './widgets.js';

export interface ConsoleExtension {
  /** A built-in table. An assistant without it gets none of this. */
  needs?: string;
  pages?: Page[];
  menu?: MenuEntry;
  /** By built-in table: the page that its records open on, which takes the id as its last part. */
  recordPages?: Record<string, RecordPage>;
  overview?(context: PageContext): Promise<OverviewPart>;
  /** Items under "Needs attention". */
  attention?(context: PageContext): Promise<Item[]>;
  slots?: Partial<Record<Slot, SlotPart>>;
}

export interface MenuEntry {
  /** The first part of its pages' paths, and the id of its icon in public/sections.svg. */
  section: string;
  label: Label;
  /** The section that it goes above. */
  before: string;
}

export interface RecordPage {
  path: string[];
  /** Of the button that leads there from the record's form. */
  label: Label;
}

export interface OverviewPart {
  figures?: Figure[];
  /** Cards for the wide column, and for the narrow one. */
  main?: Content;
  side?: Content;
}

/** The places on a page that other features fill. */
export type Slot =
  | 'booksButtons'
  | 'tableButtons'
  | 'recordButtons'
  | 'scheduleCards'
  | `${'sales' | 'customer' | 'bills' | 'bank'}Buttons`
  | `${'sales' | 'customer' | 'invoice' | 'quote'}Cards`;

export interface SlotPart {
  show(context: PageContext): Content | Promise<Content>;
  /** Added to the forms of the page that has the slot. */
  forms?: Page['forms'];
}

export async function loadExtensions(features: readonly Feature[], catalog: Catalog): Promise<ConsoleExtension[]> {
  const all = await Promise.all(features.map(async (feature) => (await feature.console?.())?.default ?? {}));
  const shipped = [...catalog.values()].map(identityOf);
  return all.filter(({ needs }) => !needs || shipped.includes(needs));
}

export function recordPageOf({ extensions }: PageContext, table: Table): RecordPage | undefined {
  return extensions.flatMap(({ recordPages }) => recordPages?.[identityOf(table) ?? ''] ?? [])[0];
}

/** `list` is the query of the list that it is opened from. */
export function recordHref(context: PageContext, table: Table, id: string, list?: string): string {
  return at([...(recordPageOf(context, table)?.path ?? ['books', table.key, 'records']), id], { list });
}

export function fillSlot(context: PageContext, slot: Slot): Promise<Content[]> {
  return Promise.all(context.extensions.map(({ slots }) => slots?.[slot]?.show(context)));
}
