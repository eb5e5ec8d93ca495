// What a file may leave open. Each is worked out from the file where it can be, and asked where it cannot.
import { z } from 'zod';
import type { Answer } from '../../core/question.js';

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

export const SIGNS = ['minus-out', 'minus-in', 'as-is'] as const;
export type Signs = (typeof SIGNS)[number];

export const optionsInput = z.object({
  /** The keys of the tables. A statement goes into both expense and revenue. An empty list asks for the choice. */
  into: z.array(z.string()).max(2).optional(),
  /** In place of `into`: the table for a file that is no bank statement. */
  otherwise: z.string().optional(),
  /** The name of a table to make for the file. */
  create: z.string().trim().min(1).max(60).optional(),
  sheet: z.string().optional(),
  encoding: z.string().optional(),
  /** From a heading of the file to a column of the table. An empty text leaves the heading out. */
  map: z.record(z.string(), z.string()).optional(),
  dates: z.enum(DATE_ORDERS).optional(),
  decimal: z.enum(['point', 'comma']).optional(),
  signs: z.enum(SIGNS).optional(),
  currency: z.string().optional(),
  transfers: z.enum(['keep-out', 'count']).optional(),
  /** The name of a statement's account. One that is unknown is made. */
  account: z.string().trim().min(1).max(60).optional(),
  /** `sure` takes the matches of a statement that are sure, and has the others wait. */
  matches: z.enum(['same', 'different', 'sure']).optional(),
  /** A model transcribed the lines, so an earlier file may hold the same line in other words. */
  reworded: z.boolean().optional(),
  /** What a statement's pages say beside the lines that a model wrote out. */
  printed: z.object({ opening: z.string(), closing: z.string(), account: z.string() }).partial().optional(),
  /** The numbers of lines that are the same money as what they match. */
  same: z.array(z.int()).optional(),
  /** The numbers of lines that are separate payments, although they match a record or an invoice. */
  apart: z.array(z.int()).optional(),
  /** While matches are asked about one by one, how many have been answered. */
  reviewed: z.int().optional(),
});
export type Options = z.infer<typeof optionsInput>;

export function withAnswer(options: Options, answer: Answer<Options>): Options {
  return { ...options, ...answer.options, map: { ...options.map, ...answer.options.map } };
}

/** An answer as the command line takes it, and what it means. */
export function asFlags({ title, description, options: { map = {}, ...rest } }: Answer<Options>): string {
  const pairs = [
    ...Object.entries(rest).filter(([, value]) => value !== undefined),
    ...Object.entries(map).map((pair) => ['map', pair.join('=')]),
  ];
  const flags = pairs.map(([name, value]) => `--${name} ${/^[\w=-]+$/.test(String(value)) ? value : `"${value}"`}`);
  return `  ${flags.join(' ').padEnd(24)}  ${[title, description].filter(Boolean).join(': ')}`;
}

/** An answer as the API takes it, and what it means. */
export function asJson({ title, description, options }: Answer<Options>): string {
  return `"options": ${JSON.stringify(options)} for ${[title, description].filter(Boolean).join(': ')}`;
}
