-- A record's amounts at each of its tax rates.
CREATE FUNCTION parts_by_rate(parts text, only_rate numeric, whole_gross numeric, whole_tax numeric)
RETURNS TABLE (rate numeric, gross numeric, tax numeric) LANGUAGE sql IMMUTABLE PARALLEL SAFE ROWS 1 AS $$
  SELECT coalesce(only_rate, 0), whole_gross, whole_tax WHERE parts IS NULL
  UNION ALL
  SELECT (part->>'rate')::numeric, (part->>'gross')::numeric, (part->>'tax')::numeric
  FROM (SELECT jsonb_array_elements(parts::jsonb) WHERE parts IS NOT NULL) p (part)
$$;

-- What has been paid on an invoice. As a subquery, it would keep every report on debts from running in parallel.
CREATE FUNCTION paid_on_invoice(invoice_id bigint) RETURNS numeric LANGUAGE plpgsql STABLE PARALLEL SAFE COST 10 AS $$
BEGIN
  RETURN (SELECT sum(gross_amount) FROM books.revenue WHERE invoice = invoice_id);
END $$;

-- What is outstanding follows from the payments each time a debt is touched, and no debt is paid more than once.
-- The arguments are the table of the payments and its column that names the debt, and then any column of the debt that
-- rounds the amount due.
CREATE FUNCTION total_debt() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  due constant numeric := NEW.gross_amount + coalesce((to_jsonb(NEW)->>TG_ARGV[2])::numeric, 0);
  paid numeric := 0;
  in_other_currency boolean;
BEGIN
  IF TG_OP = 'UPDATE' THEN
    EXECUTE format('SELECT coalesce(sum(gross_amount), 0), bool_or(currency <> $2) FROM %s WHERE %s = $1', TG_ARGV[0], TG_ARGV[1])
    INTO paid, in_other_currency USING NEW.id, NEW.currency;
  END IF;
  IF in_other_currency OR paid NOT BETWEEN SYMMETRIC 0 AND due THEN
    RAISE EXCEPTION 'the payments of a debt must be in its currency, and add up to no more than it' USING ERRCODE = 'KT010';
  END IF;
  NEW.outstanding_amount := due - paid;
  RETURN NEW;
END $$;

-- However a payment is added, changed or removed, its debt follows.
-- The arguments are the table of the debts and the payment's column that names one.
CREATE FUNCTION settle_debt() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE format('UPDATE %s SET outstanding_amount = NULL WHERE id IN (($1).%2$s, ($2).%2$s)', TG_ARGV[0], TG_ARGV[1])
  USING OLD, NEW;
  RETURN NULL;
END $$;

-- Whoever decides on a party's debts or credit holds this until the commit.
CREATE FUNCTION lock_party(side text, party text) RETURNS boolean LANGUAGE sql AS $$
  SELECT true FROM pg_advisory_xact_lock(hashtext('party of ' || side), hashtext(public.fold(party)))
$$;

-- Credit belongs to someone, and no more of it is used than was paid, at any tax rate.
-- The arguments are the column that marks an advance and the one that names the party.
CREATE FUNCTION check_credit() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  advance jsonb;
  party text;
  is_overdrawn boolean;
BEGIN
  FOREACH advance IN ARRAY ARRAY[to_jsonb(OLD), to_jsonb(NEW)] LOOP
    CONTINUE WHEN (advance->>btrim(TG_ARGV[0], '"'))::boolean IS NOT TRUE;
    party := advance->>TG_ARGV[1];
    PERFORM public.lock_party(TG_TABLE_NAME, party);
    EXECUTE format('
      SELECT true FROM %s t, public.parts_by_rate(tax_parts, tax_rate, gross_amount, tax_amount) p
      WHERE t.%s AND %s GROUP BY t.currency, p.rate HAVING sum(p.gross) < 0', TG_RELID::regclass, TG_ARGV[0],
      CASE TG_ARGV[1] WHEN 'customer' THEN 'customer = $1::bigint' ELSE 'public.fold(vendor) = public.fold($1)' END)
    INTO is_overdrawn USING party;
    IF party IS NULL OR is_overdrawn THEN
      RAISE EXCEPTION 'credit needs its party, and no more of it can be used than was paid' USING ERRCODE = 'KT011';
    END IF;
  END LOOP;
  RETURN NULL;
END $$;
