CREATE TABLE bank_statements (
  id              serial  PRIMARY KEY,
  change_id       integer NOT NULL,
  account_id      integer NOT NULL,
  layout          text    NOT NULL,
  first_day       date    NOT NULL,
  last_day        date    NOT NULL,
  opening_balance numeric,
  closing_balance numeric,
  closing_day     date,
  is_automatic    boolean NOT NULL
);

-- A bank line is evidence. It never changes, and it goes only after its statement, when that import is undone.
CREATE FUNCTION protect_bank_line() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_OP = 'UPDATE' OR EXISTS (SELECT FROM public.bank_statements WHERE id = OLD.statement) THEN
    RAISE EXCEPTION 'a bank line cannot be changed or deleted' USING ERRCODE = 'KT003';
  END IF;
  RETURN OLD;
END $$;
