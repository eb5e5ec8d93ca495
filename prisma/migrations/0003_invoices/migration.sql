CREATE TABLE issuer (
  id                 integer PRIMARY KEY CHECK (id = 1),
  name               text,
  address            text,
  tax_id             text,
  contact            text,
  bank_details       text,
  legal_note         text,
  payment_days       integer NOT NULL DEFAULT 14,
  prices_include_tax boolean,
  number_format      text
);

CREATE TABLE invoice_series (
  format text   PRIMARY KEY,
  first  bigint NOT NULL,
  next   bigint NOT NULL
);

CREATE TABLE invoice_papers (
  invoice_id bigint PRIMARY KEY,
  content    json   NOT NULL,
  file_id    integer
);

-- A paper lasts as long as its invoice. All that it may gain is its file.
CREATE FUNCTION protect_paper() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF EXISTS (SELECT FROM books.invoice WHERE id = OLD.invoice_id) AND (TG_OP = 'DELETE' OR OLD.file_id IS NOT NULL
     OR NEW.invoice_id <> OLD.invoice_id OR NEW.content::text <> OLD.content::text) THEN
    RAISE EXCEPTION 'an issued invoice cannot be changed or deleted' USING ERRCODE = 'KT002';
  END IF;
  RETURN coalesce(NEW, OLD);
END $$;
CREATE TRIGGER protect BEFORE UPDATE OR DELETE ON invoice_papers FOR EACH ROW EXECUTE FUNCTION protect_paper();

-- The totals of an invoice or a quote at each rate. Tax is rounded once for each, since the roundings of many lines
-- would add up. A line's amounts have their currency's digits, so their scale says where to round.
CREATE FUNCTION taxes_by_rate(kind text, id bigint, includes_tax boolean)
RETURNS TABLE (rate numeric, gross numeric, tax numeric) LANGUAGE plpgsql STABLE AS $$
BEGIN
  RETURN QUERY EXECUTE format('
    SELECT rate, CASE WHEN $2 THEN total ELSE total + tax END, tax
    FROM (
      SELECT coalesce(tax_rate, 0) AS rate, sum(CASE WHEN $2 THEN gross_amount ELSE net_amount END) AS total
      FROM books.%I WHERE %I = $1 GROUP BY 1
    ) r, round(total * rate / CASE WHEN $2 THEN 1 + rate ELSE 1 END, scale(total)) AS tax
    ORDER BY rate DESC', kind || '_line', kind) USING id, includes_tax;
END $$;

CREATE FUNCTION total_quote() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  SELECT coalesce(sum(gross - tax), 0), coalesce(sum(tax), 0), coalesce(sum(gross), 0)
  INTO NEW.net_amount, NEW.tax_amount, NEW.gross_amount FROM public.taxes_by_rate('quote', NEW.id, NEW.prices_include_tax);
  RETURN NEW;
END $$;

CREATE FUNCTION touch_quote() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  UPDATE books.quote SET status = status WHERE id IN (OLD.quote, NEW.quote);
  RETURN NULL;
END $$;

-- However a payment is added, changed or removed, its invoice follows, and is never paid more than once.
CREATE FUNCTION settle_invoice() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  parent record;
BEGIN
  FOR parent IN UPDATE books.invoice SET status = status WHERE id IN (OLD.invoice, NEW.invoice) RETURNING * LOOP
    IF parent.id = NEW.invoice AND (parent.status IN ('draft', 'credit_note') OR parent.currency <> NEW.currency) THEN
      RAISE EXCEPTION 'a payment needs an issued invoice in its own currency';
    END IF;
    IF (SELECT sum(gross_amount) FROM books.revenue WHERE invoice = parent.id) NOT BETWEEN 0 AND parent.gross_amount THEN
      RAISE EXCEPTION 'the payments of an invoice must add up to no more than its total, and no less than nothing';
    END IF;
  END LOOP;
  RETURN NULL;
END $$;
