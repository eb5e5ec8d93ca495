CREATE SCHEMA IF NOT EXISTS books;
CREATE EXTENSION IF NOT EXISTS pg_trgm WITH SCHEMA public;

-- People ---------------------------------------------------------------------------------------------------------

CREATE TABLE business (
  id                integer PRIMARY KEY CHECK (id = 1),
  installation_id   uuid    NOT NULL DEFAULT gen_random_uuid(),
  currency          text    NOT NULL,
  tax_rate          text    NOT NULL,
  timezone          text    NOT NULL,
  locale            text    NOT NULL,
  catalog_version   integer NOT NULL DEFAULT 0,
  rights_version    integer NOT NULL DEFAULT 0,
  has_started       boolean NOT NULL DEFAULT false,
  connected_to_meta boolean NOT NULL DEFAULT false,
  display_number    text
);

CREATE TABLE users (
  id           serial      PRIMARY KEY,
  first_name   text        NOT NULL,
  last_name    text        NOT NULL DEFAULT '',
  phone        text,
  role         text        NOT NULL DEFAULT 'member' CHECK (role IN ('admin', 'member', 'viewer')),
  active       boolean     NOT NULL DEFAULT true,
  locale       text,
  timezone     text,
  daily_budget numeric,
  phone_key    text,
  wa_id        text,
  bsuid        text,
  created_at   timestamptz NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE UNIQUE INDEX users_phone_key_key ON users (phone_key);
CREATE UNIQUE INDEX users_bsuid_key ON users (bsuid);
CREATE INDEX users_unkeyed ON users (id) WHERE phone_key IS NULL AND phone IS NOT NULL;

-- A phone changed in plain SQL must lock the old one out, so what was learned from it is forgotten.
CREATE FUNCTION forget_old_phone() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  NEW.phone_key := NULL;
  NEW.wa_id := NULL;
  NEW.bsuid := NULL;
  RETURN NEW;
END $$;
CREATE TRIGGER forget_old_phone BEFORE UPDATE ON users FOR EACH ROW
  WHEN (NEW.phone IS DISTINCT FROM OLD.phone AND NEW.phone_key IS NOT DISTINCT FROM OLD.phone_key)
  EXECUTE FUNCTION forget_old_phone();

CREATE TABLE invites (
  code_hash  text        PRIMARY KEY,
  name       text        NOT NULL,
  role       text        NOT NULL,
  expires_at timestamptz NOT NULL,
  used_at    timestamptz
);

CREATE TABLE strangers (
  address      text        PRIMARY KEY,
  phone        text,
  profile_name text,
  messages     integer     NOT NULL DEFAULT 1,
  last_seen_at timestamptz NOT NULL DEFAULT CURRENT_TIMESTAMP
);

CREATE TABLE spending (
  day            date    NOT NULL,
  user_id        integer NOT NULL,
  calls          integer NOT NULL,
  unpriced_calls integer NOT NULL,
  input_tokens   bigint  NOT NULL,
  output_tokens  bigint  NOT NULL,
  cost           numeric NOT NULL,
  PRIMARY KEY (day, user_id)
);

CREATE TABLE business_spending (
  day   date    NOT NULL,
  shard integer NOT NULL,
  cost  numeric NOT NULL,
  PRIMARY KEY (day, shard)
);

CREATE TABLE facts (
  id         serial      PRIMARY KEY,
  user_id    integer,
  author_id  integer,
  text       text        NOT NULL,
  created_at timestamptz NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE INDEX facts_user_id_idx ON facts (user_id);

-- The way of a message -------------------------------------------------------------------------------------------

CREATE TABLE chats (
  user_id         integer PRIMARY KEY,
  fence           integer NOT NULL DEFAULT 0,
  lease_until     timestamptz,
  last_inbound_at timestamptz,
  nudged_at       timestamptz,
  receive_pace_at timestamptz,
  send_pace_at    timestamptz
) WITH (fillfactor = 50);

CREATE FUNCTION open_chat() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO public.chats (user_id) VALUES (NEW.id) ON CONFLICT DO NOTHING;
  RETURN NULL;
END $$;
CREATE TRIGGER open_chat AFTER INSERT ON users FOR EACH ROW EXECUTE FUNCTION open_chat();

-- The fence. Every write of a worker calls this in the same transaction. The row lock lasts until the commit,
-- so the lease cannot pass to another worker between the check and the write.
CREATE FUNCTION hold_lease(chat integer, held_fence integer) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
  PERFORM FROM chats WHERE user_id = chat AND fence = held_fence AND lease_until > clock_timestamp() FOR NO KEY UPDATE;
  IF NOT FOUND THEN
    RAISE EXCEPTION 'the lease on chat % is lost', chat USING ERRCODE = 'KT001';
  END IF;
  RETURN true;
END $$;

CREATE TABLE inbox (
  id          bigserial   PRIMARY KEY,
  key         text        NOT NULL,
  kind        text        NOT NULL,
  payload     jsonb,
  user_id     integer,
  sender      text,
  state       text        NOT NULL DEFAULT 'waiting',
  reason      text,
  turn_id     uuid,
  alone       boolean     NOT NULL DEFAULT false,
  attempts    integer     NOT NULL DEFAULT 0,
  due_at      timestamptz NOT NULL DEFAULT CURRENT_TIMESTAMP,
  received_at timestamptz NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE UNIQUE INDEX inbox_key_key ON inbox (key);
CREATE INDEX inbox_received_at_idx ON inbox (received_at);
CREATE INDEX inbox_open ON inbox (user_id, id) WHERE state IN ('waiting', 'parked');
CREATE INDEX inbox_unsorted ON inbox (sender) WHERE sender IS NOT NULL;

CREATE TABLE turns (
  id          uuid        PRIMARY KEY,
  user_id     integer     NOT NULL,
  rights      text        NOT NULL,
  memory      jsonb,
  started_at  timestamptz NOT NULL DEFAULT CURRENT_TIMESTAMP,
  finished_at timestamptz
);
CREATE INDEX turns_user_id_started_at_idx ON turns (user_id, started_at);

CREATE TABLE steps (
  scope      text        NOT NULL,
  key        text        NOT NULL,
  result     json        NOT NULL,
  created_at timestamptz NOT NULL DEFAULT clock_timestamp(),
  PRIMARY KEY (scope, key)
);

CREATE TABLE outbox (
  id         bigserial   PRIMARY KEY,
  reference  uuid        NOT NULL DEFAULT gen_random_uuid(),
  user_id    integer     NOT NULL,
  turn_id    uuid,
  message    jsonb       NOT NULL,
  records    jsonb,
  state      text        NOT NULL DEFAULT 'queued',
  message_id text,
  failed_id  text,
  attempts   integer     NOT NULL DEFAULT 0,
  nudge      boolean     NOT NULL DEFAULT false,
  other_form boolean     NOT NULL DEFAULT false,
  error_code integer,
  tried_at   timestamptz,
  due_at     timestamptz NOT NULL DEFAULT CURRENT_TIMESTAMP,
  created_at timestamptz NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE UNIQUE INDEX outbox_reference_key ON outbox (reference);
CREATE INDEX outbox_message_id_idx ON outbox (message_id);
CREATE INDEX outbox_open ON outbox (user_id, id) WHERE state IN ('queued', 'sending', 'held');

CREATE TABLE throttle (
  id      integer     PRIMARY KEY CHECK (id = 1),
  free_at timestamptz NOT NULL
);
INSERT INTO throttle VALUES (1, now());

-- What a worker could do now. An outgoing message waits for those before it.
CREATE VIEW due_work AS
  SELECT user_id, due_at FROM inbox WHERE state IN ('waiting', 'parked') AND due_at <= now()
  UNION ALL
  SELECT user_id, due_at FROM outbox o WHERE state IN ('queued', 'sending') AND due_at <= now() AND NOT EXISTS (
    SELECT FROM outbox earlier
    WHERE earlier.user_id = o.user_id AND earlier.id < o.id AND earlier.state IN ('queued', 'sending'));

-- Actions and their history --------------------------------------------------------------------------------------

CREATE TABLE action_runs (
  request_id text        NOT NULL,
  key        text        NOT NULL,
  result     json        NOT NULL,
  created_at timestamptz NOT NULL DEFAULT clock_timestamp(),
  PRIMARY KEY (request_id, key)
);

CREATE TABLE approvals (
  id          uuid        PRIMARY KEY DEFAULT gen_random_uuid(),
  group_id    uuid        NOT NULL,
  request     json        NOT NULL,
  asker_id    integer     NOT NULL,
  needs_admin boolean     NOT NULL,
  fingerprint text,
  expires_at  timestamptz NOT NULL,
  state       text        NOT NULL DEFAULT 'open',
  decider_id  integer,
  decided_at  timestamptz
);
CREATE INDEX approvals_group_id_idx ON approvals (group_id);

CREATE TABLE changes (
  id           serial      PRIMARY KEY,
  action       text        NOT NULL,
  actor_kind   text        NOT NULL,
  actor_id     integer,
  actor_name   text        NOT NULL,
  approver_id  integer,
  message_id   text,
  undone_by_id integer,
  is_foreign   boolean     NOT NULL DEFAULT false,
  summary      text,
  created_at   timestamptz NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE INDEX changes_actor_id_id_idx ON changes (actor_id, id);
CREATE INDEX changes_message_id_idx ON changes (message_id);

CREATE TABLE edits (
  id        bigserial PRIMARY KEY,
  change_id integer   NOT NULL REFERENCES changes (id) ON DELETE RESTRICT ON UPDATE CASCADE,
  table_key text      NOT NULL,
  record_id text,
  before    jsonb,
  after     jsonb
);
CREATE INDEX edits_change_id_idx ON edits (change_id);
CREATE INDEX edits_table_key_record_id_idx ON edits (table_key, record_id);

-- Books ----------------------------------------------------------------------------------------------------------

CREATE TABLE catalog (
  key        text   PRIMARY KEY,
  position   serial NOT NULL,
  definition json   NOT NULL
);

CREATE TABLE files (
  id         serial      PRIMARY KEY,
  owner_id   integer,
  name       text        NOT NULL,
  mime_type  text        NOT NULL,
  sha256     text        NOT NULL,
  bytes      bytea       NOT NULL,
  created_at timestamptz NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE INDEX files_sha256_idx ON files (sha256);

-- Text as it is compared in searches: lower case, with no accents.
CREATE FUNCTION fold(text) RETURNS text LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE AS $$
  SELECT replace(lower(regexp_replace(normalize($1, NFD), '[\u0300-\u036f]', '', 'g')), 'ß', 'ss')
$$;

-- An issued invoice is final, even in plain SQL. A draft's totals follow from its lines, and an issued invoice's
-- state from its payments, each time the row is touched.
CREATE FUNCTION protect_invoice() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  free constant text[] := '{status,outstanding_amount,owner_id}';
BEGIN
  IF OLD.status <> 'draft' AND (TG_OP = 'DELETE' OR to_jsonb(NEW) - free <> to_jsonb(OLD) - free
     OR NEW.status <> OLD.status AND NOT (OLD.status IN ('issued', 'paid') AND NEW.status IN ('issued', 'paid', 'cancelled'))) THEN
    RAISE EXCEPTION 'an issued invoice cannot be changed or deleted' USING ERRCODE = 'KT002';
  END IF;
  IF TG_OP = 'DELETE' THEN
    RETURN OLD;
  END IF;
  IF OLD.status = 'draft' THEN
    SELECT coalesce(sum(gross - tax), 0), coalesce(sum(tax), 0), coalesce(sum(gross), 0)
    INTO NEW.net_amount, NEW.tax_amount, NEW.gross_amount
    FROM public.taxes_by_rate('invoice', NEW.id, NEW.prices_include_tax);
  END IF;
  NEW.outstanding_amount := NULL;
  IF NEW.status IN ('issued', 'paid') THEN
    SELECT NEW.gross_amount - coalesce(sum(gross_amount), 0) INTO NEW.outstanding_amount
    FROM books.revenue WHERE invoice = NEW.id;
    NEW.status := CASE WHEN NEW.outstanding_amount > 0 THEN 'issued' ELSE 'paid' END;
  END IF;
  RETURN NEW;
END $$;

-- Has a draft total its lines again, and keeps the lines of an issued invoice as they are.
CREATE FUNCTION total_invoice() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  parent record;
BEGIN
  IF TG_OP = 'UPDATE' AND to_jsonb(NEW) - 'owner_id' = to_jsonb(OLD) - 'owner_id' THEN
    RETURN NULL;
  END IF;
  FOR parent IN UPDATE books.invoice SET status = status WHERE id IN (OLD.invoice, NEW.invoice) RETURNING status LOOP
    IF parent.status <> 'draft' THEN
      RAISE EXCEPTION 'an issued invoice cannot be changed or deleted' USING ERRCODE = 'KT002';
    END IF;
  END LOOP;
  RETURN NULL;
END $$;
