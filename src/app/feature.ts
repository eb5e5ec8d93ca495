// What a feature's index.ts declares. Its commands for the terminal are apart, in its cli.ts, so that --help stays quick.

import type { Router } from 'express';
import type { ConsoleExtension } from '../adapters/console/extension.js';
import type { Route } from '../adapters/rest/route.js';
import type { Action, AppContext } from '../core/actions/action.js';
import type { Assistant, Command, PlainEntries, QuickReport, Recogniser, TaskAgent } from '../core/agent/assistant.js';
import type { Reader } from '../core/agent/reader.js';
import type { Tx } from '../core/db/database.js';
import type { PrismaClient } from '../core/db/generated/client.js';
import type { Secrets } from '../core/db/secrets.js';
import type { FeatureHooks, FeatureState } from '../core/feature-hooks.js';
import type { PeriodicJob } from '../core/jobs/periodic.js';
import type { GuestHost } from '../core/messaging/guests/host.js';
import type { Template } from '../core/messaging/templates.js';
import type { TableExtension } from '../core/tables/hooks.js';
import type { Table } from '../core/tables/table.js';
import type { AppServices } from './services.js';
import type { Settings } from './settings.js';

export interface Feature extends FeatureHooks {
  tables?: Table[];
  tableExtensions?: TableExtension[];
  /** Those that no agent has, for commands, the API and the console. */
  actions?: Action[];
  /** Reading actions that a user may have run later. */
  schedulable?: Action[];
  agents?(features: readonly Feature[]): TaskAgent[];
  agentExtensions?: AgentExtension[];
  /** Quick commands in chat. */
  commands?: Command[];
  plainEntries?: PlainEntries;
  /** For the router. An action named `report_NAME` is one without being listed here. */
  reports?: QuickReport[];
  /** Goes before those of earlier features, since it knows more. */
  recogniser?: Recogniser;
  reader?: Reader;
  /** Talks with people who are no users. One feature may. */
  guestHost?: GuestHost;
  /** For messages outside the 24-hour window. `kontor doctor --fix` submits them. */
  templates?(assistant: Assistant): Template[];
  /** Continues the guide to queries that REST and MCP clients read. */
  queryExamples?: string;
  /** Under /v1, behind API keys. */
  routes?: Route[];
  /** On PORT. Each proves its caller by itself. */
  publicRoutes?(services: AppServices): Router;
  /** Loaded when the console is first opened: `() => import('./console.js')`. */
  console?(): Promise<{ default: ConsoleExtension }>;
  jobs?(services: AppServices): PeriodicJob[];
  /** Called once. What it returns is called again whenever the catalog's version has risen. */
  state?(services: { db: PrismaClient; secrets: Secrets; settings: Settings }): () => Promise<Partial<FeatureState>>;
  sampleBooks?: SampleBooks;
}

/** What a feature adds to one of the standard agents. An action replaces the agent's own of the same name. */
export interface AgentExtension {
  agent: 'bookkeeper' | 'analyst' | 'builder' | 'clerk';
  actions?: Action[];
  instructions?: string;
}

/** What the simulator offers to a first visitor. */
export interface SampleBooks {
  add(tx: Tx, app: AppContext, ownerIds: number[]): Promise<void>;
  /** Resolves to how many records went. */
  remove(tx: Tx, app: AppContext): Promise<number>;
  /** One who has an overdue invoice. */
  customer: { phone: string };
  /** The bank's file that settles their debts. */
  statement: {
    name: string;
    write(tx: Tx, app: AppContext): Promise<Buffer | undefined>;
    isImported(tx: Tx): Promise<boolean>;
  };
}
