-- An invitation with no maker is the operator's, or is older than this column.
ALTER TABLE invites
  ADD COLUMN id serial,
  ADD COLUMN maker_id integer,
  ADD COLUMN created_at timestamptz NOT NULL DEFAULT CURRENT_TIMESTAMP;
CREATE UNIQUE INDEX invites_id_key ON invites (id);
UPDATE invites SET created_at = least(created_at, expires_at - interval '7 days');

ALTER TABLE users ADD COLUMN suspended_at timestamptz;
UPDATE users SET suspended_at = now() WHERE NOT active;

-- These are triggers because users may also be managed in plain SQL.
CREATE FUNCTION note_suspension() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  NEW.suspended_at := CASE WHEN NOT NEW.active THEN now() END;
  RETURN NEW;
END $$;
CREATE TRIGGER note_suspension BEFORE UPDATE OF active ON users FOR EACH ROW
  WHEN (NEW.active <> OLD.active) EXECUTE FUNCTION note_suspension();

-- Giving the role back must not bring old invitations back with it.
CREATE FUNCTION end_invites() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  DELETE FROM public.invites WHERE maker_id = OLD.id AND used_at IS NULL;
  RETURN NULL;
END $$;
CREATE TRIGGER end_invites AFTER UPDATE OF role, active ON users FOR EACH ROW
  WHEN (NEW.role <> 'admin' OR NOT NEW.active) EXECUTE FUNCTION end_invites();

-- A chat goes on at once when its user is let back in or gets another budget.
CREATE FUNCTION resume_chat() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  UPDATE public.inbox SET due_at = now() WHERE user_id = NEW.id AND state = 'parked';
  UPDATE public.inbox SET state = 'waiting', due_at = now() WHERE user_id = NEW.id AND state = 'paused';
  RETURN NULL;
END $$;
CREATE TRIGGER resume_chat AFTER UPDATE OF active, daily_budget ON users FOR EACH ROW
  WHEN (NEW.active AND (NOT OLD.active OR NEW.daily_budget IS DISTINCT FROM OLD.daily_budget))
  EXECUTE FUNCTION resume_chat();
CREATE INDEX inbox_paused ON inbox (user_id) WHERE state = 'paused';

-- The default comes second, so that earlier changes have no token, like the Undo buttons that were sent for them.
ALTER TABLE changes ADD COLUMN token text;
ALTER TABLE changes ALTER COLUMN token SET DEFAULT left(gen_random_uuid()::text, 8);

ALTER TABLE connector_writes ADD COLUMN user_id integer;
ALTER TABLE approvals ADD COLUMN summary text;
