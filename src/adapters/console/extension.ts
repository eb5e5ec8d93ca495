// What a feature adds to the console. Its console.ts exports one by default.

import type { Feature } from '../../app/feature.js';
import type { Label } from '../../core/i18n/translate.js';
import type { Content } from './html.js';
import type { Page, PageContext } from './page.js';
import type { Item } from './widgets.js';

export interface ConsoleExtension {
  pages?: Page[];
  menu?: MenuEntry;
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

export interface OverviewPart {
  /** A figure has one amount for each currency. With none, it shows zero. */
  figures?: { label: string; amounts: string[] }[];
  /** Cards for the wide column, and for the narrow one. */
  main?: Content;
  side?: Content;
}

/** The places on the console's own pages that features fill. */
export type Slot = 'booksButtons' | 'tableButtons' | 'recordButtons' | 'scheduleCards';

export interface SlotPart {
  show(context: PageContext): Content | Promise<Content>;
  /** Added to the forms of the page that has the slot. */
  forms?: Page['forms'];
}

export function loadExtensions(features: readonly Feature[]): Promise<ConsoleExtension[]> {
  return Promise.all(features.map(async (feature) => (await feature.console?.())?.default ?? {}));
}

export function fillSlot(context: PageContext, slot: Slot): Promise<Content[]> {
  return Promise.all(context.extensions.map(({ slots }) => slots?.[slot]?.show(context)));
}
