# What release 0.1.0 let programs import from kontor/dist/. The build makes a forwarding module for each of `modules`.
# An export is sought where `moves` leads, and else by its name in all of src, so moving code seldom
# needs an edit here. After a rename, add a line to `changed`. When code is deleted, take its name out of `modules`.

# The longest match wins. A name that ends in / is a folder.
moves:
  actions/: core/actions/
  actions/connectors/: features/connectors/actions/
  actions/door: core/actions/runner
  actions/files/documents: features/documents/actions/keep
  actions/files/export: core/export/actions
  actions/files/imports: features/imports/actions
  actions/files/lookups: features/documents/actions/lookups
  actions/files/receipts: features/documents/actions/receipts
  actions/files/reports: features/reports/actions/files
  actions/files/store: core/files/actions
  actions/invoices/: features/invoices/actions/
  actions/people/: core/auth/actions/
  actions/people/conversations: core/messaging/actions/conversations
  actions/people/facts: core/agent/facts
  actions/people/messages: core/messaging/actions/messages
  actions/people/schedule: features/reminders/actions
  actions/people/schedule-others: features/reminders/cancel-any
  actions/people/webhooks: features/webhooks/actions
  actions/records/: core/tables/actions/
  actions/records/questions: core/query/actions/query
  actions/records/saved-queries: core/query/actions/saved-queries
  actions/records/summary: features/reports/actions/summary
  actions/tables/: core/tables/actions/
  actions/tables/describe: core/tables/actions/describe-definition
  actions/tables/list: core/tables/actions/list-tables
  agent/: core/agent/
  agent/check: core/agent/reply-check/index
  agent/ledger: core/agent/turn-state
  agent/quick: core/agent/commands-and-buttons
  agent/wishes: core/agent/reader-calls
  api/: adapters/api/
  api/a2a/: adapters/a2a/
  api/mcp/: adapters/mcp/
  api/rest/: adapters/rest/
  api/rest/routes/invoices: features/invoices/routes
  api/rest/routes/webhooks: features/webhooks/routes
  api/webhooks/: features/webhooks/
  app/fronts: app/routes-and-jobs
  app/services: app/connect
  assistant/agents: app/kontor
  assistant/commands: core/agent/standard-commands
  assistant/common: app/kontor
  assistant/connectors: features/connectors/agent
  assistant/documents: features/documents/index
  assistant/invoices: features/invoices/agent
  assistant/kontor: app/kontor
  assistant/schedule: features/reminders/agent
  books/: core/tables/
  books/built-in/columns: core/tables/common-columns
  books/built-in/invoices: features/invoices/tables
  books/built-in/money: features/money/tables
  books/built-in/work: features/projects/tables
  books/files: core/files/store
  books/query/: core/query/
  books/query/profit: features/money/profit
  books/refusal: core/refusal
  books/tax: features/money/tax
  cli/: adapters/cli/
  cli/connectors: features/connectors/cli/connectors
  cli/connectors-options: features/connectors/cli/options
  cli/import: features/imports/cli
  cli/polling: features/connectors/cli/polling
  cli/sync: features/connectors/cli/sync
  cli/watches: features/connectors/cli/watches
  cli/webhooks: features/webhooks/cli
  connectors/: features/connectors/
  connectors/fronts/index: features/connectors/routes
  connectors/fronts/jobs: features/connectors/jobs/deliver
  connectors/fronts/sign-in: features/connectors/gateway/sign-in
  connectors/fronts/syncs: features/connectors/syncs/run
  connectors/fronts/watches: features/connectors/watches/run
  connectors/later/jobs: features/connectors/jobs/follow
  connectors/later/lists: features/connectors/polling
  connectors/later/questions: features/connectors/jobs/questions
  connectors/later/recipe: features/connectors/syncs/recipe
  connectors/later/trigger: features/connectors/watches/trigger
  connectors/public-address: features/webhooks/public-address
  console/: adapters/console/
  console/pages/connector: features/connectors/pages/connector
  console/pages/connectors: features/connectors/pages/connectors
  console/pages/invoice-details: features/invoices/pages/details
  db/: core/db/
  documents/: features/documents/
  errors: core/errors
  eval/: dev/eval/
  imports/: features/imports/
  invoices/: features/invoices/
  invoices/books: features/invoices/lookups
  invoices/paper: features/invoices/snapshot
  jobs/: core/jobs/
  json: core/json
  language/: core/i18n/
  language/claims: core/agent/reply-check/claims
  language/evidence: core/agent/reply-check/evidence
  language/figures: core/agent/reply-check/figures
  language/phrase: core/i18n/translate
  language/roles: core/agent/reply-check/number-roles
  language/stated: core/agent/reply-check/stated
  model/: adapters/openai/
  model/text: core/model/text
  model/types: core/model/types
  operations/: ops/metrics/
  operations/backup/: ops/backup/
  operations/index: ops/index
  parallel: core/parallel
  people/: core/auth/
  people/business: core/business
  people/conversations: core/messaging/conversations
  pipeline/: core/messaging/
  pipeline/answer: core/messaging/turn/answer
  pipeline/chat: core/messaging/turn/run
  pipeline/desk: core/messaging/inbox/chat-state
  pipeline/discretion: core/messaging/turn/redaction
  pipeline/inbox: core/messaging/inbox/store
  pipeline/journal: core/messaging/turn/step-log
  pipeline/lease: core/messaging/lease
  pipeline/media: core/messaging/turn/media
  pipeline/outbox: core/messaging/outbox/send
  pipeline/plan: core/messaging/turn/plan
  pipeline/remedies: core/messaging/outbox/retries
  pipeline/sorter: core/messaging/inbox/dispatch
  pipeline/statuses: core/messaging/outbox/statuses
  pipeline/throttle: core/messaging/outbox/throttle
  pipeline/trouble: core/messaging/turn/errors
  pipeline/understand: core/messaging/turn/understand
  pipeline/upkeep: core/messaging/housekeeping
  pipeline/webhook: adapters/whatsapp/routes
  pipeline/yielding: core/messaging/turn/preemption
  reports/: features/reports/
  reports/accountant/: features/accounting/accountant/
  reports/files: core/export/files
  reports/formats: core/export/formats
  reports/sheet: core/export/sheet
  reports/xlsx: core/export/xlsx
  reports/xlsx-cells: core/export/xlsx-cells
  reports/xml: core/export/xml
  reports/zip: core/export/zip
  sandbox/: core/sandbox/
  schedule/: features/reminders/
  setup/: ops/setup/
  setup/attention: ops/warnings/concerns
  setup/checks/: ops/doctor/checks/
  setup/costs: ops/warnings/costs
  setup/doctor: ops/doctor/doctor
  setup/expiries: ops/warnings/expiries
  setup/finding: ops/doctor/finding
  setup/warnings: ops/warnings/warn
  simulator/: dev/simulator/
  whatsapp/: adapters/whatsapp/
  whatsapp/compose: core/messaging/format/compose
  whatsapp/markup: core/messaging/format/markup
  whatsapp/split: core/messaging/format/split

# An old export, as an expression. <name> and <module#name> stand for today's exports.
changed:
  actions/action#booksOf: "(ctx) => ({ ...<booksOf>(ctx), isSent: () => true, unsent: [] })"
  actions/connectors/texts#TEXTS: "{ ...<features/connectors/texts#TEXTS>.results,
    ...<features/connectors/texts#TEXTS>.calls }"
  actions/door#rehearse: <dryRun>
  actions/programs#PROGRAM_ACTIONS: "[...<STANDARD_ACTIONS>, <attachReceipt>]"
  actions/texts#TEXTS: "{ ...<core/texts#TEXTS>.refusals, ...<core/texts#TEXTS>.questions,
    ...<core/texts#TEXTS>.doubts, ...<core/texts#TEXTS>.approvals, ...<core/texts#TEXTS>.cards }"
  agent/ledger#Ledger: <TurnState>
  agent/quick#runWish: <runCall>
  agent/texts#TEXTS: "{ ...<core/texts#TEXTS>.undo, ...<core/texts#TEXTS>.help, ...<core/texts#TEXTS>.replies }"
  agent/wishes#runWishes: <runReaderCalls>
  api/rest/index#restDuties: <restJobs>
  api/rest/openapi#describeApi: "(...given) => <describeApi>(<routesOf>({ features: <FEATURES> }), ...given)"
  api/rest/perform#dryRun: <answerDryRun>
  api/rest/routes/index#ROUTES: "<routesOf>({ features: <FEATURES> })"
  api/rest/routes/queries#QUERY_ROUTES: "<routesOf>({ features: <FEATURES> }).filter(({ path }) => path.startsWith('/v1/quer'))"
  api/webhooks/index#webhookDuties: <default>.jobs
  app/fronts#dutiesOf: <periodicJobs>
  app/services#createServices: <createWorkerServices>
  app/settings#decodeEnvFile: <core/text#decodeText>
  assistant/commands#COMMANDS: "[...<MONEY_COMMANDS>, ...<app/kontor#KONTOR>.commands.filter(({ names }) => names[0]
    === 'report'), ...<STANDARD_COMMANDS>]"
  assistant/documents#DOCUMENT_LOOKUPS: <default>.agentExtensions.flatMap(({ actions = [] }) => actions)
  assistant/documents#READER_ACTIONS: <default>.actions
  assistant/documents#documentTable: <features/documents/table#document>
  assistant/documents#reader: <app/kontor#KONTOR>.reader
  assistant/invoices#owedCommand: <app/kontor#KONTOR>.commands.find(({ names }) => names.includes('owed'))
  assistant/schedule#runSchedules: "(tx) => <features/reminders/due#startDue>(tx, new Date())"
  assistant/schedule#scheduler: <app/kontor#KONTOR>.agents.find(({ name }) => name === 'scheduler')
  books/access#reachOf: <rowScopeOf>
  books/access#reachesAll: <isUnrestricted>
  books/built-in/index#BUILT_IN_TABLES: <app/kontor#KONTOR>.tables.filter(({ key }) => key !== 'document')
  books/built-in/invoices#INVOICE_LINK: <app/kontor#KONTOR>.tables.find(({ key }) => key === 'revenue').columns.find(({
    key }) => key === 'invoice')
  books/built-in/money#expense: <app/kontor#KONTOR>.tables.find(({ key }) => key === 'expense')
  books/built-in/money#revenue: <app/kontor#KONTOR>.tables.find(({ key }) => key === 'revenue')
  books/built-in/work#timeEntry: <app/kontor#KONTOR>.tables.find(({ key }) => key === 'time_entry')
  books/context#forWriting: "(books) => ({ ...<forWriting>(books), isSent: () => true, unsent: [] })"
  books/ddl#reconcile: <applyDefinition>
  books/define#defineTable: <index#defineTable>
  books/query/conversion#RATES_CONNECTOR: "'exchange_rates'"
  books/query/texts#TEXTS: "{ ...<core/texts#TEXTS>.people, ...<core/texts#TEXTS>.conversion,
    ...<core/texts#TEXTS>.comparisons, ...<core/texts#TEXTS>.aggregates, ...<core/texts#TEXTS>.periods,
    ...<core/texts#TEXTS>.answers, ...<core/texts#TEXTS>.filters }"
  books/records#addRecord: <index#addRecord>
  books/records#changeRecord: <index#changeRecord>
  books/table#REACHES: <ROW_SCOPES>
  books/texts#TEXTS: "{ ...<features/money/texts#TEXTS>.taxRates, ...<core/texts#TEXTS>.undo,
    ...<core/texts#TEXTS>.refusals }"
  connectors/fronts/index#connectorDuties: <connectorJobs>
  connectors/fronts/texts#TEXTS: "{ ...<features/connectors/texts#TEXTS>.syncs,
    ...<features/connectors/texts#TEXTS>.jobs }"
  connectors/gateway/pace#takeTurn: <waitForSlot>
  connectors/ready/texts#TEXTS: "{ ...<features/connectors/texts#TEXTS>.calculations,
    ...<features/connectors/texts#TEXTS>.hostedTools, ...<features/connectors/texts#TEXTS>.hostedResults }"
  console/layout#doorstep: <plainPage>
  console/pages/import#importPage: <features/imports/console#default>.pages.find(({ path }) =>
    path.endsWith('/import'))
  console/pages/index#PAGES: <allPages>(await Promise.all(<FEATURES>.map(async (each) =>
    (await each.console?.())?.default ?? {})))
  documents/texts#PROBLEMS: <features/documents/texts#TEXTS>.unreadable
  documents/texts#TEXTS: "{ ...<features/documents/texts#TEXTS>.notFound,
    ...<features/documents/texts#TEXTS>.statements, ...<features/documents/texts#TEXTS>.documents,
    ...<features/documents/texts#TEXTS>.receiptDoubts, ...<features/documents/texts#TEXTS>.receipts }"
  imports/encoding#decode: "(source, encoding) => <decodePieces>(source.read(), encoding)"
  imports/job#rehearse: <dryRun>
  imports/store#takeTurn: <lockImports>
  imports/texts#TEXTS: "{ ...<features/imports/texts#TEXTS>.matches, ...<core/texts#TEXTS>.history,
    ...<features/imports/texts#TEXTS>.badLines, ...<features/imports/texts#TEXTS>.signs,
    ...<features/imports/texts#TEXTS>.preview, ...<features/imports/texts#TEXTS>.refusals,
    ...<features/imports/texts#TEXTS>.questions, ...<features/imports/texts#TEXTS>.report }"
  imports/undo#removeImport: <BULK_CHANGES>.undo
  invoices/books#customerId: <features/debts/customers#findCustomer>
  invoices/card#DETAIL_LABELS: <features/invoices/texts#TEXTS>.issuer
  invoices/card#describePaper: <describeSnapshot>
  invoices/paper#keepPaper: <saveSnapshot>
  invoices/paper#keptPaper: <loadSnapshot>
  invoices/paper#paperLocale: <invoiceLocale>
  invoices/paper#paperOf: <snapshotOf>
  invoices/pdf/words#TITLES: <features/invoices/texts#TEXTS>.pdfTitles
  invoices/pdf/words#WORDS: <features/invoices/texts#TEXTS>.pdf
  books/refusal#Refusal: <core/refusal#PlainRefusal>
  invoices/shares#paidParts: <features/debts/parts#paidParts>
  invoices/shares#totalOf: <features/debts/parts#totalOf>
  invoices/texts#TEXTS: "{ ...<features/invoices/texts#TEXTS>.details, ...<features/invoices/texts#TEXTS>.unpaid,
    ...<features/invoices/texts#TEXTS>.cancelling, ...<features/invoices/texts#TEXTS>.drafts,
    ...<features/invoices/texts#TEXTS>.issuing, ...<features/invoices/texts#TEXTS>.payments }"
  operations/index#operationDuties: <operationJobs>
  pipeline/discretion#discreet: <redact>
  pipeline/inbox#queueErrand: <queueSystemMessage>
  pipeline/journal#openJournal: <openStepLog>
  pipeline/sorter#sortInbox: <dispatchInbox>
  pipeline/texts#TEXTS: "{ ...<core/texts#TEXTS>.messages, ...<core/texts#TEXTS>.media }"
  pipeline/trouble#handleTrouble: <handleTurnError>
  pipeline/yielding#yielding: <withPreemption>
  reports/texts#TEXTS: "{ ...<features/reports/texts#TEXTS>.charts, ...<features/accounting/accountant/texts#TEXTS>.accountant }"
  schedule/texts#TEXTS: "{ ...<features/reminders/texts#TEXTS>.timing, ...<features/reminders/texts#TEXTS>.schedules }"
  setup/texts#TEMPLATE_BODY: <ops/texts#TEXTS>.templates.notification
  setup/texts#TEXTS: <ops/texts#TEXTS>.alerts
  setup/warnings#warningDuties: <warningJobs>

# These export nothing, and run when they are loaded.
programs: [cli/main, db/embedded/main, sandbox/process, simulator/public/app]

# Each with its exports. One that held only types has none.
modules:
  actions/action: Question defineAction booksOf textInput
  actions/approvals: keepResult showApproval
  actions/connectors/admin: CONNECTOR_ACTIONS
  actions/connectors/hosted: searchWeb searchFiles runCode drawImage
  actions/connectors/input: named changesInput connectorInput draftFrom checkSecrets checkPatterns
  actions/connectors/operations: connectedActions findConnectedAction actionsOfConnector
  actions/connectors/rates: withRates convertCurrency providerFor
  actions/connectors/ready: READY_ACTIONS
  actions/connectors/results: present pendingText refusalOf wordsOf linesOf
  actions/connectors/sync: plainName SYNC_ACTIONS
  actions/connectors/sync-records: MAX_ITEMS_AT_ONCE syncRecords
  actions/connectors/texts: TEXTS
  actions/connectors/watches: WATCH_ACTIONS
  actions/connectors/writes: planWrite makeWrite
  actions/door: runAction completeAction runRead rehearse stoppedResult
  actions/doubts: doubtsAbout
  actions/files/documents: bookReceipt keepDocument saveContact
  actions/files/export: MAX_PAGE_SIZE readRecords
  actions/files/imports: createImportActions inspectSpreadsheet importSpreadsheet
  actions/files/lookups: sendFile askDocuments
  actions/files/receipts: Booking book alreadyIn
  actions/files/reports: queryWithFiles exportForAccountant
  actions/files/store: storeFile attachReceipt listFiles getFile
  actions/invoices/details: setInvoiceDetails
  actions/invoices/drafts: draftInvoice invoiceQuote invoiceTime draftRecords
  actions/invoices/issue: whichInvoice issueInvoice cancelInvoice sendInvoicePdf
  actions/invoices/payments: payInvoice
  actions/invoices/unpaid: listUnpaid
  actions/lookup: findAction
  actions/people/admission: admitStranger dismissStranger restoreUser
  actions/people/conversations: CONVERSATION_ACTIONS exportAsJson
  actions/people/facts: rememberFact listFacts forgetFact
  actions/people/keys: KEY_ACTIONS
  actions/people/messages: messageOutput sendMessage showMessage
  actions/people/schedule: MAX_SCHEDULES scheduleReminder scheduleInstruction scheduling listSchedules cancelSchedules
  actions/people/schedule-others: cancelAnySchedule
  actions/people/settings: changeSettings changeOwnSettings
  actions/people/users: name role admitUser changeUser removeUser inviteUser listUsers findPerson outcome
  actions/people/webhooks: webhookOutput createWebhook listWebhooks removeWebhook WEBHOOK_ACTIONS
  actions/permission: mayRun
  actions/programs: PROGRAM_ACTIONS
  actions/proposals: MAX_ALTERNATIVES propose offer
  actions/records/add: addAction
  actions/records/assignments: assignmentNotices
  actions/records/by-id: MAX_LISTED recordValues pageSize listRecords getRecord changeRecord deleteRecord listChanges
    versionOf
  actions/records/corrections: changeRecords deleteRecords
  actions/records/history: undo showHistory
  actions/records/lists: listed
  actions/records/questions: query findRecords describeTable askBooks
  actions/records/saved-queries: queryName savedQueryOutput saveQuery listSavedQueries readSavedQuery deleteSavedQuery
  actions/records/summary: report
  actions/records/sums: totalOf workOut
  actions/results: done begun refused
  actions/tables/define: createTable changeTable attachSchema
  actions/tables/describe: describeDefinition
  actions/tables/list: tableOutput listTables
  actions/taps: withdraw decide
  actions/texts: TEXTS
  actions/waits: reasonToWait
  agent/assistant: actionsOf
  agent/check: checkText
  agent/converse: converse
  agent/ledger: Ledger isWarning reasonIn
  agent/loop: runLoop readCall
  agent/memory: remember recount
  agent/progress: NOTHING_LEFT Progress likeliestSource
  agent/prompt: openingMessages nameRecords shorten
  agent/quick: isCommand isOwnButton help runCommand runWish runButton offerUndo
  agent/repeats: Repeats
  agent/reply: toReplies wordsFor undoButton toWords
  agent/router: route
  agent/shortlist: SEARCH Shortlist
  agent/task: runTask
  agent/texts: TEXTS
  agent/wishes: runWishes
  api/a2a/card: cardOf
  api/a2a/exchanges: storeMessage taskOfMessage readExchanges approvalIdsOf cancelExchanges
  api/a2a/handler: createHandler
  api/a2a/http: cardRoute a2aRoute
  api/a2a/task: toTask choicesOf
  api/agents: agentRoutes
  api/auth: gateOf
  api/mcp/call: callTool
  api/mcp/http: serveMcp
  api/mcp/results: reportOf reportOfApproval toToolResult chartsOf
  api/mcp/server: createMcpServer
  api/mcp/stdio: serveStdio
  api/mcp/tools: listTables describeTable addRecord actionsForModels offersFor toTool describe
  api/once: IDEMPOTENCY_HOURS idempotencyKey KeyReused once
  api/origin: originOf
  api/rest/discovery: DISCOVERY
  api/rest/exchange: exchange parseForm readBody
  api/rest/index: restRoutes restDuties
  api/rest/jobs: queueJob readJob runJobs
  api/rest/lists: repeated filterParameter periodParameter cursorParameter limitParameter conditionsOf pageOutput
    pageAnswer
  api/rest/oauth: TOKEN_PATH tokenInput tokenOutput tokenError exchangeKey
  api/rest/openapi: describeApi
  api/rest/outputs: anyRecord fileOutput progressOutput dryRunOutput describeFile describeProgress recordOutput
  api/rest/perform: read dryRun write present
  api/rest/problems: ERRORS_PATH PROBLEMS problemKindOutput problemOutput Problem describeKind describeProblem
    problemFrom
  api/rest/reference: renderReference
  api/rest/route: defineRoute bodyOf wholeNumber idInPath uuidInPath listOutput asList
  api/rest/routes/files: FILE_ROUTES
  api/rest/routes/index: ROUTES
  api/rest/routes/invoices: INVOICE_ROUTES
  api/rest/routes/meta: META_ROUTES
  api/rest/routes/people: PEOPLE_ROUTES
  api/rest/routes/queries: QUERY_ROUTES
  api/rest/routes/records: tableInPath recordInPath listQuery listingOf presentPage RECORD_ROUTES
  api/rest/routes/tables: TABLE_ROUTES
  api/rest/routes/webhooks: WEBHOOK_ROUTES
  api/rest/schemas: toSchema
  api/rest/serve: isWrite admit serve
  api/version: VERSION
  api/webhooks/deliver: deliverWebhooks
  api/webhooks/event: eventFor
  api/webhooks/index: webhookDuties
  api/webhooks/post: POST_TIMEOUT_MS post
  app/assistant: assistantAt
  app/books: openBooks
  app/fronts: publishedRoutes localRoutes dutiesOf
  app/http: listen healthRoutes
  app/log: createLog
  app/meta: connectMeta learnNumber startSimulation refuseBesideSimulator runningSimulator
  app/parts:
  app/provider: modelApi hostOf
  app/services: metaCredentials graphFor hasModel createServices connectModels
  app/settings: settingsSchema readSettings readEnvFile decodeEnvFile
  app/start: startKontor
  assistant/agents: bookkeeper analyst builder clerk
  assistant/commands: COMMANDS
  assistant/common: COMMON_ACTIONS
  assistant/connectors: liaison
  assistant/documents: documentTable reader READER_ACTIONS DOCUMENT_LOOKUPS
  assistant/invoices: biller owedCommand
  assistant/kontor: KONTOR
  assistant/schedule: scheduler runSchedules remindersCommand
  books/access: reachOf reachesAll scopeOf mayRead readableTables readableTable writableTable liveColumns
    writableColumns
  books/attach: describeSchema
  books/authors: showsOthersText
  books/built-in/columns: NAME DESCRIPTION DATE DUE_DATE NOTES CUSTOMER PROJECT STATUS GROSS NET TAX TAX_RATE
    TAX_ASSUMED
  books/built-in/index: BUILT_IN_TABLES
  books/built-in/invoices: INVOICE_LINK invoice invoiceLine quote quoteLine
  books/built-in/money: OWN_TRANSFER PRIVATE expense revenue
  books/built-in/work: customer project task timeEntry note
  books/card: recordName describeRecord summarise describeChanges titleOf showValue
  books/catalog: loadCatalog lockCatalog saveDefinition installTables
  books/column-types: COLUMN_TYPES typeOf isText holdsWords isNumeric isTemporal isPointer refuse parseFraction
  books/columns: MAX_CHOICES makeColumn changeColumn hasLabel
  books/context: forWriting today
  books/ddl: reconcile
  books/define: PERSONAL SHARED CURRENCY defineTable withCurrency
  books/display: displayValue oneLine
  books/files: storeFile storeGenerated isSameFile
  books/foreign-schema: readSchema
  books/history: MAX_ENTRIES recordChange appendEdits editsOf effectsOf hasChangedSince readHistory
  books/keys: makeKey
  books/links: resolvePointer resolveReference resolvePerson resolveFile pick
  books/listing: listRecords pageStatement
  books/money: splitInProportion
  books/named: recordNamed
  books/query/answer: present describeRows describeTotal onlyTotal describeOrder summarise
  books/query/cell: emptyCell linkCell valueCell
  books/query/compare: compareTotals sidesOf
  books/query/conversion: RATES_CONNECTOR hasForeignTotals acrossCurrencies ratesNeeded withHomeTotal
  books/query/expression: parseExpression spell
  books/query/filter: parseFilters periodFilters filterOn compileFilters describeFilters
  books/query/keyset: orderBy sortsAfter
  books/query/match: matchingIds describeConditions
  books/query/outline: outlineTable
  books/query/pages: readPage readPages
  books/query/period: CALENDAR_UNITS parsePeriod dayAfter showPeriod calendarSpan
  books/query/plan: planQuery rowLimit splitOrdering splitHaving
  books/query/profit: compileProfitRule
  books/query/related: compileRelated
  books/query/run: runQuery isComparison explainFailure
  books/query/schema: conditionsInput queryInput QUERY_GUIDE
  books/query/search: textMatches closestLikeness titleOf titleSql findNamed
  books/query/source: MAX_HOPS PEOPLE fieldSql visibleColumns isLink targetOf Source
  books/query/statement: fetchGrid rankingCurrency sortKeysOf
  books/query/term: COUNT DECIMAL isCurrency isKey asText parseTerm fieldTerm dateTerm
  books/query/texts: TEXTS
  books/records: NEARBY_DAYS addRecord defaultsOf completeRecord changeRecord deleteRecord lockRecord findTwin isShared
    withoutNulls
  books/refusal: Refusal parseInput parseExactly blaming MissingRecord
  books/rows: keyOf idOf readRows readRow readLines insertRow updateRow deleteRow selection hasKey asRefusal
  books/sql: tableName columnName
  books/table: REACHES keyColumn isNeverNull liveOptions findOption
  books/tables: MAX_COLUMNS createTable changeTable storeTable
  books/tax: splitTax round
  books/texts: TEXTS
  books/undo: undoChanges undoDefinition
  books/values: selectValue parseValue defaultValue textsIn
  cli/backup: backup
  cli/chat: chat
  cli/common: givenSettings settingsFor loadAssistant withBooks explainOutage tellIfCreated printTable
  cli/connectors: connectors
  cli/connectors-options: withSourceOptions withSettingOptions settingsIn sourceIn authIn
  cli/console: openConsole
  cli/conversations: conversations
  cli/doctor: doctor
  cli/eval: evaluate
  cli/export: exportTable
  cli/import: importFile
  cli/init: init
  cli/keys: keys
  cli/mcp: mcp
  cli/polling: toMinutes toInput
  cli/program: createProgram
  cli/retry: retry
  cli/samples: samples
  cli/send: send
  cli/start: start launch
  cli/sync: sync
  cli/tables: tables
  cli/tunnel: tunnel
  cli/users: toDollars users
  cli/watches: watches
  cli/webhooks: webhooks
  connectors/connector: authSchema confidentialSchema toolName matches
  connectors/fronts/index: connectorRoutes connectorDuties
  connectors/fronts/jobs: takeCallback pollDueJobs
  connectors/fronts/sign-in: signInRoutes
  connectors/fronts/syncs: runDueSyncs runSync
  connectors/fronts/texts: TEXTS
  connectors/fronts/watches: takeEvent runDueChecks
  connectors/gateway/cache: cached forgetReads
  connectors/gateway/call: call confidentialOf clientOf
  connectors/gateway/credentials: Credentials base64
  connectors/gateway/errors: ConnectorError failure errorOf
  connectors/gateway/http: exchange
  connectors/gateway/index: REDIRECT_PATH createGateway
  connectors/gateway/oauth: accessToken openTokens SignInNeeded beginSignIn finishSignIn
  connectors/gateway/pace: takeTurn patiently hold
  connectors/gateway/pages: DEFAULT_PAGES readPages
  connectors/gateway/send: createSend pauseMs
  connectors/gateway/shape: shape
  connectors/kinds/a2a: a2a
  connectors/kinds/collect: collect messageOf
  connectors/kinds/custom: custom
  connectors/kinds/graphql/index: graphql
  connectors/kinds/graphql/operations: candidatesOf
  connectors/kinds/graphql/query: toQuery
  connectors/kinds/http: isUrl originOf requireUrl readSource readBody retryAfterMs failureOf answered setAside
    Declined fetchThrough cannotLoad
  connectors/kinds/index: kindOf
  connectors/kinds/input: inputOf
  connectors/kinds/json: asList jsonOrText lookUp resolved
  connectors/kinds/mcp: mcp
  connectors/kinds/more: listsIn saysMore hintsAtMore nextLinkIn
  connectors/kinds/openapi/index: openapi
  connectors/kinds/openapi/operations: candidatesOf serverOf
  connectors/kinds/openapi/outline: outlineReply
  connectors/kinds/openapi/paging: pagingOf
  connectors/kinds/openapi/reply: readReply readStatus
  connectors/kinds/openapi/request: FORM MULTIPART isJson toRequest fixedValue
  connectors/kinds/progress: progressIn
  connectors/kinds/schema/encoding: pathTo decode
  connectors/kinds/schema/prune: prune
  connectors/kinds/schema/shape: shapeReader isNullable typeOf
  connectors/kinds/words: clean wordsOf plain sentences
  connectors/later/jobs: CALLBACK_PATH PATIENCE_MS withOptionalCallback withCallback followJob jobIdOf nextPoll
  connectors/later/lists: pollingSchema findRead readAll listIn valueAt
  connectors/later/questions: asAnswer noteQuestion
  connectors/later/recipe: recipeSchema sourceOf digestOf toItem
  connectors/later/trigger: EVENT_PATH triggerSchema verify
  connectors/operation:
  connectors/public-address: looksPublic publicLookup
  connectors/ready/arithmetic: MAX_SUM_CHARACTERS calculate
  connectors/ready/index: READY
  connectors/ready/provider: getDocumented
  connectors/ready/rates: fetchRates storeRates
  connectors/ready/stocks: fetchQuote
  connectors/ready/texts: TEXTS
  connectors/ready/weather: fetchWeather placesUrl
  connectors/search/index: searchOperations
  connectors/search/vocabulary: termsOf relatedTo intentsOf intentsOfOperation
  connectors/store: CUSTOM draftConnector changed withLoaded findConnector insertConnector saveSettings saveOperations
    announceChange loadConnectors
  console/bull-board: bullBoard
  console/forms: ROLE_OPTIONS button carefulButton form field
  console/guard: guard
  console/html: Html html chatText at
  console/index: consoleRoutes
  console/layout: frame doorstep
  console/page: isPicture NotDone doneOrThrow idIn readJson
  console/pages/approvals: approvalsPage
  console/pages/attention: attentionOf
  console/pages/books: tableOf backTo booksPage accessPage
  console/pages/changes: changesPage changesOf
  console/pages/connector: connectorPage
  console/pages/connectors: KINDS connectorsOf connectorsPage
  console/pages/conversations: conversationsPage
  console/pages/failed: messageButtons replyButtons MESSAGE_FORMS REPLY_FORMS
  console/pages/import: MAX_UPLOAD_MB importPage
  console/pages/index: PAGES
  console/pages/invoice-details: invoiceDetailsPage
  console/pages/keys: keysPage
  console/pages/messages: messageAt outcomeOf stateOf wordsOf textOf
  console/pages/overview: overviewPage
  console/pages/people: peoplePage
  console/pages/person: personPage
  console/pages/queues: queuesPage
  console/pages/record: recordPage newRecordPage filePage
  console/pages/record-fields: editableColumns fieldsFor valuesIn
  console/pages/records: recordsPage exportPage
  console/pages/schedules: schedulesPage
  console/pages/trace: momentsOf
  console/pages/turn: turnPage
  console/routes: createConsole
  console/serve: serve
  console/sign-in: signInRoutes requireAdmin
  console/widgets: icon card columns link badge note empty table list facts dotted when dollars counted
  db/database:
  db/embedded/bridge: createBridge
  db/embedded/durability: durableStartParams realFsync flushTree
  db/embedded/engine: openEngine
  db/embedded/hold: hasEmbedded holdEmbedded
  db/embedded/lock: lockFolder
  db/embedded/session: createSession statementTimeoutOf remember
  db/embedded/sockets: WINDOWS PORT POSTGRES_SOCKET HOLD_SOCKET reachSockets listen isDeadSocket
  db/embedded/watchdog: startWatchdog
  db/embedded/wire: typeOf encode split readMessages asksForEncryption startupParameters sqlOf channelOf isIdle isFatal
    fatalError welcome
  db/errors: sqlState databaseMessage constraintOf isOutage
  db/flush: flush isUnflushable
  db/generated/browser: Prisma $Enums
  db/generated/client: $Enums PrismaClient Prisma
  db/generated/commonInputTypes:
  db/generated/enums:
  db/generated/internal/class: getPrismaClientClass
  db/generated/internal/prismaNamespace: PrismaClientKnownRequestError PrismaClientUnknownRequestError
    PrismaClientRustPanicError PrismaClientInitializationError PrismaClientValidationError sql empty join raw Sql
    Decimal getExtensionContext prismaVersion NullTypes DbNull JsonNull AnyNull ModelName TransactionIsolationLevel
    ApiKeyScalarFieldEnum ApiSecretScalarFieldEnum ApiReplyScalarFieldEnum ApiJobScalarFieldEnum
    SavedQueryScalarFieldEnum ConnectorScalarFieldEnum ConnectorWriteScalarFieldEnum ConsoleSessionScalarFieldEnum
    PassageScalarFieldEnum ImportScalarFieldEnum ImportedLineScalarFieldEnum IssuerScalarFieldEnum
    InvoiceSeriesScalarFieldEnum InvoicePaperScalarFieldEnum ExchangeRateScalarFieldEnum SyncScalarFieldEnum
    SyncedRecordScalarFieldEnum SlowJobScalarFieldEnum WatchScalarFieldEnum WatchEventScalarFieldEnum
    TracedTurnScalarFieldEnum GeneratedFileScalarFieldEnum ScheduleScalarFieldEnum BusinessScalarFieldEnum
    UserScalarFieldEnum InviteScalarFieldEnum StrangerScalarFieldEnum ChatScalarFieldEnum InboxItemScalarFieldEnum
    TurnScalarFieldEnum StepScalarFieldEnum OutboxItemScalarFieldEnum BusinessSpendingScalarFieldEnum
    ThrottleScalarFieldEnum SpendingScalarFieldEnum CatalogEntryScalarFieldEnum ActionRunScalarFieldEnum
    ApprovalScalarFieldEnum ChangeScalarFieldEnum EditScalarFieldEnum FactScalarFieldEnum FileScalarFieldEnum
    MessageCountScalarFieldEnum ExpiryScalarFieldEnum WarningScalarFieldEnum WebhookScalarFieldEnum
    WebhookDeliveryScalarFieldEnum SortOrder NullableJsonNullValueInput JsonNullValueInput QueryMode NullsOrder
    JsonNullValueFilter defineExtension
  db/generated/internal/prismaNamespaceBrowser: Decimal NullTypes DbNull JsonNull AnyNull ModelName
    TransactionIsolationLevel ApiKeyScalarFieldEnum ApiSecretScalarFieldEnum ApiReplyScalarFieldEnum
    ApiJobScalarFieldEnum SavedQueryScalarFieldEnum ConnectorScalarFieldEnum ConnectorWriteScalarFieldEnum
    ConsoleSessionScalarFieldEnum PassageScalarFieldEnum ImportScalarFieldEnum ImportedLineScalarFieldEnum
    IssuerScalarFieldEnum InvoiceSeriesScalarFieldEnum InvoicePaperScalarFieldEnum ExchangeRateScalarFieldEnum
    SyncScalarFieldEnum SyncedRecordScalarFieldEnum SlowJobScalarFieldEnum WatchScalarFieldEnum
    WatchEventScalarFieldEnum TracedTurnScalarFieldEnum GeneratedFileScalarFieldEnum ScheduleScalarFieldEnum
    BusinessScalarFieldEnum UserScalarFieldEnum InviteScalarFieldEnum StrangerScalarFieldEnum ChatScalarFieldEnum
    InboxItemScalarFieldEnum TurnScalarFieldEnum StepScalarFieldEnum OutboxItemScalarFieldEnum
    BusinessSpendingScalarFieldEnum ThrottleScalarFieldEnum SpendingScalarFieldEnum CatalogEntryScalarFieldEnum
    ActionRunScalarFieldEnum ApprovalScalarFieldEnum ChangeScalarFieldEnum EditScalarFieldEnum FactScalarFieldEnum
    FileScalarFieldEnum MessageCountScalarFieldEnum ExpiryScalarFieldEnum WarningScalarFieldEnum WebhookScalarFieldEnum
    WebhookDeliveryScalarFieldEnum SortOrder NullableJsonNullValueInput JsonNullValueInput QueryMode NullsOrder
    JsonNullValueFilter
  db/generated/models:
  db/generated/models/ActionRun:
  db/generated/models/ApiJob:
  db/generated/models/ApiKey:
  db/generated/models/ApiReply:
  db/generated/models/ApiSecret:
  db/generated/models/Approval:
  db/generated/models/Business:
  db/generated/models/BusinessSpending:
  db/generated/models/CatalogEntry:
  db/generated/models/Change:
  db/generated/models/Chat:
  db/generated/models/Connector:
  db/generated/models/ConnectorWrite:
  db/generated/models/ConsoleSession:
  db/generated/models/Edit:
  db/generated/models/ExchangeRate:
  db/generated/models/Expiry:
  db/generated/models/Fact:
  db/generated/models/File:
  db/generated/models/GeneratedFile:
  db/generated/models/Import:
  db/generated/models/ImportedLine:
  db/generated/models/InboxItem:
  db/generated/models/Invite:
  db/generated/models/InvoicePaper:
  db/generated/models/InvoiceSeries:
  db/generated/models/Issuer:
  db/generated/models/MessageCount:
  db/generated/models/OutboxItem:
  db/generated/models/Passage:
  db/generated/models/SavedQuery:
  db/generated/models/Schedule:
  db/generated/models/SlowJob:
  db/generated/models/Spending:
  db/generated/models/Step:
  db/generated/models/Stranger:
  db/generated/models/Sync:
  db/generated/models/SyncedRecord:
  db/generated/models/Throttle:
  db/generated/models/TracedTurn:
  db/generated/models/Turn:
  db/generated/models/User:
  db/generated/models/Warning:
  db/generated/models/Watch:
  db/generated/models/WatchEvent:
  db/generated/models/Webhook:
  db/generated/models/WebhookDelivery:
  db/groups: inGroups
  db/migrate: migrate beginMigrating applyMigrations knownMigrations appliedMigrations refuseNewer madeBy
  db/open: openDatabase reachDatabase
  db/prepared: offerShortcut queryPrepared listOf
  db/savepoint: inSavepoint
  db/secrets: KEY_FILE WrongKey createSecrets
  db/versioned: perVersion
  documents/answer: findAnswer
  documents/classify: classify isShownWhole excerpt
  documents/contents: openFile
  documents/direction: isOwnTransfer directionOf
  documents/forms: fillIn listOf
  documents/kinds: DOCX XLSX CSV formatOf decodeText
  documents/limits: LIMITS
  documents/office: default
  documents/passages: indexFile embed findPassages
  documents/pdf: default
  documents/printed: amountInput countAmounts findPrinted withoutUnprinted
  documents/reader: readFile
  documents/reading:
  documents/receipt: Receipt checkAmounts
  documents/statement: Statement readStatement
  documents/table: document
  documents/texts: PROBLEMS TEXTS
  errors: UserError
  eval/cases: loadCases settingsOf tablesNamed expectsWrites needsAction
  eval/grade: grade approves
  eval/play: playCase
  eval/report: figuresOf tellTrial compareRuns readRun
  eval/run: runCases summarise hasPassed
  eval/snapshot: takeSnapshot writesBetween
  eval/stage: openStage
  imports/cells: BadLine cellReader amountReader currencyReader badCell
  imports/csv: openCsv
  imports/dates: readSpelling readDateNumber
  imports/direction: flowInto isStatement settleSigns flowBySign flowBySide
  imports/encoding: findEncoding decode
  imports/fingerprints: createFingerprinter
  imports/flow: digestOf
  imports/formats: settleOrder settleMark settleCurrency fileCurrency headingCurrency
  imports/job: layoutOf rehearse accepted write
  imports/mapping: columnsMeaning draftMapping mapColumns usedColumns
  imports/matches: createMatcher
  imports/numbers: readFigure isQuantity magnitude
  imports/options: DATE_ORDERS SIGNS optionsInput withAnswer asFlags asJson
  imports/reader: createReader
  imports/report: describeImport describeMatch summarise
  imports/sheet: openSheet isSummary
  imports/source: storedSource firstBytes cleanCell
  imports/statement: movementReader withAmount
  imports/store: takeTurn findTraces addItems matchItems
  imports/survey: Profile surveySheet
  imports/tally: Heap Tally
  imports/target: importableTable readCaption chooseTables designTable hasLinesOrIsOne
  imports/texts: TEXTS
  imports/undo: removeImport
  imports/vocabulary: CONTINUED TOTAL TOTAL_OF UNBOOKED OWN_TRANSFER_WORDS PRIVATE_WORDS plainName
    isKnownHeading placesOf flowNamed
  imports/workbook: default
  imports/xlsx: openXlsx
  invoices/books: findDocument customerId customerOf linesOf money dayOf withoutArchived copyOf
  invoices/card: DETAIL_LABELS describePaper gapsIn
  invoices/drafts: MAX_LINES addDraft draftFromQuote insertDraft draftFromTime moveSources
  invoices/issue: issueDraft reverseInvoice
  invoices/issuer: readIssuer readInvoiceSettings saveInvoiceSettings
  invoices/numbers: USUAL_FORMAT readSample counterIn continueSeries drawNumber nextNumber isUncounted
  invoices/paper: paperOf paperLocale keepPaper keptPaper issuedPdf previewPdf
  invoices/payments: openInvoices recordPayment adoptPayment checkedAmount
  invoices/pdf/direction: visualRuns
  invoices/pdf/fonts: FONT_FILES printed checkPrintable
  invoices/pdf/render: default
  invoices/pdf/sheet: Sheet
  invoices/pdf/words: TITLES WORDS
  invoices/shares: taxesOf paidParts totalOf
  invoices/texts: TEXTS
  json: parseJson isObject asObject storableText isStorable
  language/amount: takeAmount
  language/blanks: blankDates blankLabels
  language/claims: claimsWrite holdsQuestion
  language/evidence: factsOf
  language/figures: figuresSent figuresStated unsupportedFigures
  language/fold: fold
  language/format: isCurrency currencyDigits numberMarks formatMoney formatNumber formatPercent formatDate
    formatDateRange formatTimestamp
  language/guess: guessLanguage
  language/mentions: PERCENT_NEXT mentionsIn
  language/names: nameWords mentions
  language/numerals: Exact NUMERAL SPACED_NUMERAL plainDigits readNumeral readings
  language/pattern: anyOf oneOf pattern everywhere
  language/phrase: LANGUAGES spellingsOf languageOf say
  language/region: isLocale isTimezone localDay
  language/roles: countsRecords countsPart mayName isAside
  language/sent: figuresSent
  language/spelled: spelledNumbers
  language/stated: figuresStated
  language/units: CURRENCY SIGN CENTS SCALES SCALE currenciesNamed DOUBTFUL_SCALE DOUBTFUL_CURRENCY
  model/adapter: tokenCount inputDetails toFunction toDataUrl toCalls toPastCall foldContext
  model/audio: toAudioFile toWavFile
  model/chat: chat
  model/connection: connect
  model/embeddings: embed
  model/failure: Failure toFailure throwIfError unreadableReply
  model/fallback: createFallback
  model/fetch: leanFetch
  model/hosted: toHostedFields readHostedWork
  model/model: createModel
  model/prices: PRICES_PER_CALL costOfTokens costOfAudio
  model/responses: responses
  model/schema: toStrictSchema
  model/shutdowns: readShutdowns
  model/text: storable storableOnceParsed withoutThinking
  model/transcriber: MAX_AUDIO_BYTES createTranscriber
  model/types: ModelError
  operations/backup/daily: dailyBackups backUpDaily unsavedSince
  operations/backup/file: FORMAT DRAFT_ENDING writeBackupFile looksLikeBackup readHeader readRows
  operations/backup/layout: sqlName findTables readLayout
  operations/backup/locked: findLocked
  operations/backup/notes: notesOnBackup notesOnRestore
  operations/backup/pending: readAftermath settlePending
  operations/backup/restore: restore
  operations/backup/session: Overtaken withSession fixTextForms
  operations/backup/write: backUp
  operations/index: metricsRoutes operationDuties
  operations/metrics: readMetrics
  operations/timeline: BATCH claimTimelines releaseTimelines
  operations/traces: sendTraces
  parallel: sideBySide
  people/actor: ROLES
  people/budget: budgetDay spentSql chargeSql
  people/business: readBusiness lockBusiness ensureBusiness noteStart
  people/conversations: readEntries erase
  people/identity: findUser keyPhones knowsAddress learnAddress followChange adopt addressOf
  people/invites: INVITE_DAYS inviteCodeIn createInvite redeemInvite
  people/keys: issueKey issueToken retireSecrets findKeyHolder takeRequests
  people/phone: phoneKey otherForm parsePhone
  people/sign-ins: SIGN_IN_MINUTES SESSION_MS SIGN_IN_PATH createSignIn isOpenSignIn redeemSignIn findSession
    endSession
  people/strangers: senderKey noteStranger listStrangers
  people/users: PEOPLE fullName splitName actorOf operatorOf findActor findAdmins
  pipeline/answer: answer withEarlierCards
  pipeline/chat: serveChat
  pipeline/desk: createChatReader beginSql finish park postpone separate countAgainst giveUp dismiss
  pipeline/discretion: discreet headingOf
  pipeline/idle: isIdle
  pipeline/inbox: createInbox queueErrand
  pipeline/journal: BudgetSpent openJournal earlierWrites
  pipeline/lease: createLeases fenced holdLease isLeaseLost
  pipeline/media: transcribe
  pipeline/outbox: queueSql notify deliver keep
  pipeline/plan: kindOf plan isNew
  pipeline/queue: createWakeups answersSoon
  pipeline/remedies: WINDOW_CLOSED afterFailure
  pipeline/services:
  pipeline/sorter: sortInbox
  pipeline/statuses: applyProgress applyFailure
  pipeline/texts: TEXTS
  pipeline/throttle: createThrottle
  pipeline/trouble: hasUsedUpTries stopTrying handleTrouble parkNotice isWorthWaitingFor
  pipeline/understand: understand
  pipeline/upkeep: prune resumeNow retryFailed
  pipeline/webhook: webhookRoutes
  pipeline/worker: startWorker
  pipeline/yielding: yielding
  reports/accountant/bind: default
  reports/accountant/handover: moneyTables prepareHandover
  reports/accountant/receipts: bindReceipts
  reports/accountant/records: survey recordsSheet
  reports/accountant/summary: fixed
  reports/chart/bars: drawBars
  reports/chart/chart: CHART_KINDS
  reports/chart/picture: toSvg toPng
  reports/chart/plot: drawPlot
  reports/chart/shape: shapeCharts checkChart sumOf
  reports/chart/share: drawShare
  reports/chart/svg: WIDTH LEFT RIGHT INK MUTED GRID colourOf tag text box widthOf clip wrap spans
  reports/chart/timeline: timeline
  reports/files: MAX_FILE_BYTES fileName gather
  reports/formats: WRITERS
  reports/sheet: formatOfColumn formatOf sheetRows
  reports/texts: TEXTS capitalise
  reports/workbook: PAGE_SIZE exportQuery
  reports/xlsx: XLSX_TYPE writeWorkbook
  reports/xlsx-cells: NAMESPACE Styles cellXml
  reports/xml: escapeXml
  reports/zip: zip
  sandbox/run: SandboxError runParser
  schedule/due: startDue
  schedule/errand:
  schedule/rule: UNITS runOn runFrom runAfter
  schedule/texts: TEXTS describeTiming
  schedule/when: whenInput readWhen
  setup/answers: flawIn Answers
  setup/attention: listConcerns
  setup/checks/account: checkToken checkAppSecret checkNumber checkAccount
  setup/checks/installation: databaseFailure checkDatabase checkQueue checkBooks
  setup/checks/model: checkModel checkShutdowns
  setup/checks/template: checkTemplate
  setup/checks/webhook: callbackUrl leadsTo registeredUrl checkPublicUrl checkAppSubscription checkAccountSubscription
  setup/costs: FREE_REPLIES costsThisMonth
  setup/dialogue: Dialogue
  setup/doctor: examine examineOutside examineAccess
  setup/env-file: updateEnvFile
  setup/expiries: tokenSubject modelSubject modelLists readExpiries noteExpiry learnShutdowns
  setup/finding: ok skipped warning failure metaFailure show mend
  setup/init: interview
  setup/init-whatsapp: askWhatsApp
  setup/ngrok: isNgrokUrl runNgrok
  setup/texts: TEXTS TEMPLATE_BODY
  setup/tunnel: runTunnel
  setup/warnings: warningDuties lookAhead warnAdmins
  simulator/account: newAccount isExpired manage
  simulator/cast: createCast hasRealAdmin dismissCast
  simulator/chats: Chats
  simulator/client: createClient
  simulator/cloud: Cloud
  simulator/courier: BUSINESS newMessageId toTimestamp encodeWebhook Courier
  simulator/gate: gate isLoopback readCookie
  simulator/graph: startMetaSimulator
  simulator/handset: Handset
  simulator/media: readForm readUpload isDeliverable isPicture
  simulator/page: simulatorRoutes
  simulator/public/composer: startComposer
  simulator/public/dom: byId element button icon
  simulator/public/file: renderFile
  simulator/public/markup: renderMarkup
  simulator/public/scroll: scrollToEnd followEnd
  simulator/public/server: call post stayConnected
  simulator/public/thread: renderMessage renderQuote renderStamp
  simulator/public/voice: renderVoice formatSeconds
  simulator/rules: MetaRefusal readSend check
  simulator/samples: hasSamples addSamples removeSamples
  simulator/save: saveCopy
  simulator/terminal: chatInTerminal
  whatsapp/account: Management
  whatsapp/compose: compose composeTemplate
  whatsapp/content: readContent
  whatsapp/errors: GraphError MediaError isKnownCode isBadToken remedyFor adviceFor
  whatsapp/graph: DEFAULT_GRAPH_URL createGraph
  whatsapp/handshake: tryWebhook
  whatsapp/http: createExchange toGraphError
  whatsapp/json: readObject asList asText asInteger asId asLabel matching
  whatsapp/markup: toWhatsAppMarkup
  whatsapp/media: isMediaUrl downloadMedia
  whatsapp/notices: troubleIn
  whatsapp/signature: sign hasValidSignature
  whatsapp/split: split shorten
  whatsapp/types:
  whatsapp/webhook: readWebhook
