-- Beside each built-in table, what was last shipped for it. An upgrade tells the admin's changes by comparing with that.
ALTER TABLE catalog ADD COLUMN shipped jsonb, ADD COLUMN guards jsonb NOT NULL DEFAULT '[]';

-- Another assistant's table with `rules` has hooks now, and only a built-in table gets those.
UPDATE catalog SET definition = (definition::jsonb || '{"builtIn": true}')::json
WHERE definition->'rules' IS NOT NULL AND definition->'builtIn' IS NULL;

-- The history holds what 0.1.0 shipped: the image from before the admin's first change. A column that a change added
-- is the owner's. Only the invoice settings wrote a definition outside the history, and only this one default.
UPDATE catalog SET shipped = coalesce(
  (SELECT before FROM edits WHERE table_key = catalog.key AND record_id IS NULL ORDER BY id LIMIT 1),
  definition::jsonb
) || jsonb_build_object('columns', (
  SELECT jsonb_agg(coalesce(earliest.original, stored) || CASE
    WHEN catalog.key IN ('invoice', 'quote') AND stored->>'key' = 'prices_include_tax' THEN '{"default": false}'
    ELSE '{}' END::jsonb ORDER BY place)
  FROM jsonb_array_elements(definition::jsonb->'columns') WITH ORDINALITY AS c (stored, place)
  LEFT JOIN LATERAL (
    SELECT id, jsonb_path_query_first(before, '$.columns[*] ? (@.key == $key)', stored) AS original FROM edits
    WHERE table_key = catalog.key AND record_id IS NULL AND jsonb_path_exists(after, '$.columns[*] ? (@.key == $key)', stored)
    ORDER BY id LIMIT 1
  ) earliest ON true
  WHERE earliest.id IS NULL OR earliest.original IS NOT NULL
))
WHERE (definition->>'builtIn')::boolean;

-- The guards that 0.1.0 created with its tables.
UPDATE catalog SET guards = (
  SELECT coalesce(jsonb_agg(jsonb_build_object('type', type, 'name', name, 'definition', format(body, catalog.key))), '[]')
  FROM (VALUES
    ('{expense,revenue,invoice,invoice_line,quote,quote_line}', 'constraint', 'adds_up', 'CHECK (net_amount + tax_amount = gross_amount)'),
    ('{expense,revenue,invoice_line,quote_line}', 'constraint', 'rate_is_fraction', 'CHECK (tax_rate >= 0 AND tax_rate < 1)'),
    ('{expense,revenue}', 'index', 'category.i', '(category) WHERE category IN (''own_transfer'', ''private'')'),
    ('{invoice}', 'trigger', 'protect', 'BEFORE UPDATE OR DELETE ON "books"."%s" FOR EACH ROW EXECUTE FUNCTION public.protect_invoice()'),
    ('{invoice_line}', 'trigger', 'total', 'AFTER INSERT OR UPDATE OR DELETE ON "books"."%s" FOR EACH ROW EXECUTE FUNCTION public.total_invoice()'),
    ('{quote}', 'trigger', 'total', 'BEFORE UPDATE ON "books"."%s" FOR EACH ROW EXECUTE FUNCTION public.total_quote()'),
    ('{quote_line}', 'trigger', 'total', 'AFTER INSERT OR UPDATE OR DELETE ON "books"."%s" FOR EACH ROW EXECUTE FUNCTION public.touch_quote()'),
    ('{revenue}', 'trigger', 'settle_on_insert', 'AFTER insert ON "books"."%s" FOR EACH ROW WHEN (NEW.invoice IS NOT NULL) EXECUTE FUNCTION public.settle_invoice()'),
    ('{revenue}', 'trigger', 'settle_on_update', 'AFTER update ON "books"."%s" FOR EACH ROW WHEN (coalesce(OLD.invoice, NEW.invoice) IS NOT NULL) EXECUTE FUNCTION public.settle_invoice()'),
    ('{revenue}', 'trigger', 'settle_on_delete', 'AFTER delete ON "books"."%s" FOR EACH ROW WHEN (OLD.invoice IS NOT NULL) EXECUTE FUNCTION public.settle_invoice()')
  ) AS released (tables, type, name, body)
  WHERE catalog.key = ANY(tables::text[])
)
WHERE shipped IS NOT NULL;
