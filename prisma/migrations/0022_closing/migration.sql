-- The last closed day, for a transaction that writes. Until that transaction ends, no period is closed or reopened.
-- It runs with its owner's rights, so that someone's own SQL needs none beyond those on the books.
CREATE FUNCTION closed_through() RETURNS date LANGUAGE plpgsql SECURITY DEFINER SET search_path = '' AS $$
BEGIN
  PERFORM pg_advisory_xact_lock_shared(72707371);
  -- A snapshot from before a closing cannot see it. Closing touches this row, so such a transaction fails here.
  IF current_setting('transaction_isolation') IN ('repeatable read', 'serializable') THEN
    PERFORM FROM public.business FOR SHARE;
  END IF;
  RETURN (SELECT max(last_day) FROM public.closings);
END $$;

-- Waits for every transaction that has called closed_through(), and holds up those that call it next.
CREATE FUNCTION lock_closings() RETURNS void LANGUAGE sql AS $$
  SELECT pg_advisory_xact_lock(72707371);
  UPDATE public.business SET has_started = has_started;
$$;

-- For a row trigger whose condition says that the row is closed.
CREATE FUNCTION refuse_closed() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  RAISE EXCEPTION 'the books are closed through %', public.closed_through() USING ERRCODE = 'KT020';
END $$;

-- Runs once for a statement, however many rows it writes. Its arguments:
--   0. the day of the row r, which is null for a row that is no part of the books
--   1. an array of the columns that may still change
--   2. an object of the columns that may still be filled, each with the column that must be filled along with it
CREATE FUNCTION protect_closed() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  last_day constant date := public.closed_through();
  closed constant text := 'SELECT r.id, to_jsonb(r) AS image FROM %s r WHERE (%s) <= $1';
  is_refused boolean;
BEGIN
  IF last_day IS NULL THEN
    RETURN NULL;
  ELSIF TG_OP = 'UPDATE' THEN
    EXECUTE format('
      SELECT EXISTS (
        SELECT FROM (%s) o FULL JOIN (%s) n USING (id)
        WHERE o.image IS NULL OR n.image IS NULL OR EXISTS (
          SELECT FROM jsonb_each(n.image - $2) c
          WHERE c.value <> o.image->c.key
            AND (o.image->>c.key IS NULL AND o.image->>($3->>c.key) IS NULL AND n.image->>($3->>c.key) IS NOT NULL) IS NOT TRUE))',
      format(closed, 'old_rows', TG_ARGV[0]), format(closed, 'new_rows', TG_ARGV[0]))
    INTO is_refused USING last_day, TG_ARGV[1]::text[], TG_ARGV[2]::jsonb;
  ELSE
    EXECUTE format('SELECT EXISTS (SELECT FROM %s r WHERE (%s) <= $1)',
      CASE TG_OP WHEN 'INSERT' THEN 'new_rows' WHEN 'DELETE' THEN 'old_rows' ELSE TG_RELID::regclass::text END, TG_ARGV[0])
    INTO is_refused USING last_day;
  END IF;
  IF is_refused THEN
    RAISE EXCEPTION 'the books are closed through %', last_day USING ERRCODE = 'KT020';
  END IF;
  RETURN NULL;
END $$;

-- Before a statement, so that a condition on each of its rows need not ask again.
CREATE FUNCTION note_closed_through() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM set_config('kontor.closed_through', coalesce(public.closed_through(), '-infinity')::text, true);
  RETURN NULL;
END $$;

-- A closed period gains a bank line only as the evidence of a record, which points to it by the time of the commit.
-- The argument selects the records of the line $1.
CREATE FUNCTION require_record_of_line() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  has_record boolean;
BEGIN
  EXECUTE format('SELECT EXISTS (%s)', TG_ARGV[0]) INTO has_record USING NEW.id;
  IF NOT has_record THEN
    RAISE EXCEPTION 'the books are closed through %', public.closed_through() USING ERRCODE = 'KT020';
  END IF;
  RETURN NULL;
END $$;

-- A statement's balances are what the journal is checked against. One may still come, as evidence.
CREATE TRIGGER closed_on_update AFTER UPDATE ON bank_statements REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows
  FOR EACH STATEMENT EXECUTE FUNCTION protect_closed('least(first_day, closing_day)', '{}', '{}');
CREATE TRIGGER closed_on_delete AFTER DELETE ON bank_statements REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT
  EXECUTE FUNCTION protect_closed('coalesce(closing_day, last_day)');
CREATE TRIGGER closed_on_truncate BEFORE TRUNCATE ON bank_statements FOR EACH STATEMENT
  EXECUTE FUNCTION protect_closed('first_day');

-- A rate that was missing at the closing may still come.
CREATE TRIGGER closed_on_update BEFORE UPDATE ON exchange_rates FOR EACH ROW
  WHEN (OLD.rate IS NOT NULL
    AND (NEW.currency <> OLD.currency OR NEW.home <> OLD.home OR NEW.day <> OLD.day OR NEW.rate IS DISTINCT FROM OLD.rate)
    AND OLD.day <= closed_through())
  EXECUTE FUNCTION refuse_closed();
CREATE TRIGGER closed_on_delete AFTER DELETE ON exchange_rates REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT
  EXECUTE FUNCTION protect_closed('CASE WHEN rate IS NOT NULL THEN day END');
CREATE TRIGGER closed_on_truncate BEFORE TRUNCATE ON exchange_rates FOR EACH STATEMENT
  EXECUTE FUNCTION protect_closed('CASE WHEN rate IS NOT NULL THEN day END');
