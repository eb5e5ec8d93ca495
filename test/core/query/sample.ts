// A roofer's books, small enough to add up by hand.
import { defineTable, SHARED } from '../../../src/core/tables/define.js';
import { type Books, openBooks } from './books.js';

const van = defineTable({
  key: 'van',
  label: 'Van',
  description: 'The fleet',
  titleColumn: 'plate',
  dateColumn: 'seen_at',
  access: SHARED,
  columns: [
    { key: 'plate', label: 'Plate', type: 'text' },
    { key: 'mileage', label: 'Mileage', type: 'integer', unit: 'km', neverSummed: true },
    { key: 'first_mileage', label: 'First mileage', type: 'integer', unit: 'km', neverSummed: true },
    { key: 'day_rate', label: 'Day rate', type: 'money', neverSummed: true },
    { key: 'days', label: 'Days', type: 'integer' },
    { key: 'seen_at', label: 'Seen', type: 'timestamp' },
    { key: 'driver', label: 'Driver', type: 'person' },
    { key: 'leased', label: 'Leased', type: 'boolean' },
    { key: 'pin', label: 'PIN', type: 'integer', private: true },
    { key: 'colour', label: 'Colour', type: 'text', archived: true },
  ],
});

const fuelCard = defineTable({
  key: 'fuel_card',
  label: 'Fuel card',
  description: 'Cards whose title, date and currency are all private',
  titleColumn: 'number',
  dateColumn: 'expires',
  access: SHARED,
  columns: [
    { key: 'number', label: 'Number', type: 'text', private: true },
    { key: 'expires', label: 'Expires', type: 'date', private: true },
    { key: 'credit', label: 'Credit', type: 'money' },
    { key: 'currency', label: 'Currency', type: 'text', private: true },
    { key: 'van', label: 'Van', type: 'reference', references: 'van' },
    { key: 'replaces', label: 'Replaces', type: 'reference', references: 'fuel_card' },
  ],
});

const tab = defineTable({
  key: 'tab',
  label: 'Tab',
  description: 'Crates taken and brought back',
  titleColumn: 'name',
  access: SHARED,
  columns: [
    { key: 'name', label: 'Name', type: 'text' },
    { key: 'taken', label: 'Taken', type: 'integer' },
    { key: 'repaid', label: 'Repaid', type: 'integer' },
  ],
});

export async function openSample(): Promise<Books> {
  const books = await openBooks([van, fuelCard, tab]);
  await books.run(`
    INSERT INTO books.customer (id, name, city, country, owner_id) VALUES
      (1, 'Acme GmbH', 'München', 'Austria', 1), (2, 'Müller & Söhne', 'Köln', 'Germany', 1),
      (3, 'José Peña', NULL, 'Australia', 2), (4, 'Acme Logistics', 'Köln', 'Germany', 3);
    INSERT INTO books.project (id, name, customer, status, owner_id) VALUES
      (1, 'Roof repair', 1, 'open', 1), (2, 'Garden shed', 2, 'done', 1);
    INSERT INTO books.expense
      (id, description, vendor, category, date, gross_amount, net_amount, tax_amount, currency, project, owner_id) VALUES
      (1, 'Tiles', 'Bauhaus', 'materials', '2026-02-01', 1190, 1000, 190, 'EUR', 1, 1),
      (2, 'Diesel', 'Shell', 'fuel', '2026-02-28', 60.10, 60.10, 0, 'EUR', NULL, 2),
      (3, 'Diesel', 'Shell', 'fuel', '2026-03-01', 80.20, 80.20, 0, 'EUR', 1, 2),
      (4, 'Café with the crew', 'Café Größe', 'meals', '2026-03-17', 18.40, 18.40, 0, 'EUR', NULL, 3),
      (5, 'Timber, 100% oak', 'Bauhaus', 'materials', '2026-03-18', 238, 200, 38, 'EUR', 2, 1),
      (6, 'Parking', NULL, NULL, '2026-03-16', 4, 4, 0, 'EUR', NULL, 1),
      (7, 'Drawing software', 'Sketchy', 'software', '2025-12-31', 99, 99, 0, 'USD', NULL, 1),
      (8, 'Saw blades', 'Nokogiri', 'equipment', '2025-11-05', 5000, 5000, 0, 'JPY', NULL, 1);
    INSERT INTO books.revenue
      (description, date, gross_amount, net_amount, tax_amount, currency, customer, project, owner_id) VALUES
      ('Deposit', '2026-02-10', 2380, 2000, 380, 'EUR', 1, 1, 1),
      ('Final payment', '2026-03-10', 1190, 1000, 190, 'EUR', 1, 1, 1),
      ('Shed', '2026-03-12', 150, 150, 0, 'EUR', 2, 2, 2),
      ('Advice', '2025-06-01', 500, 500, 0, 'USD', 3, NULL, 1);
    INSERT INTO books.invoice
      (id, status, customer, date, prices_include_tax, currency, gross_amount, net_amount, tax_amount, owner_id) VALUES
      (1, 'draft', 1, '2026-02-05', false, 'EUR', 0, 0, 0, 1), (2, 'draft', 2, '2026-03-05', false, 'EUR', 0, 0, 0, 2);
    INSERT INTO books.invoice_line
      (invoice, description, quantity, unit_price, currency, gross_amount, net_amount, tax_amount, owner_id) VALUES
      (1, 'Labour', 3, 600, 'EUR', 1800, 1800, 0, 1), (1, 'Tiles', 400, 2.5, 'EUR', 1000, 1000, 0, 1),
      (2, 'Labour', 0.5, 300, 'EUR', 150, 150, 0, 2);
    INSERT INTO books.time_entry (description, hours, date, project, owner_id) VALUES
      ('Tiling', 7.5, '2026-03-16', 1, 2), ('Tiling', 8, '2026-03-15', 1, 3), ('Sawing', 2.25, '2026-03-17', 2, 2);
    INSERT INTO books.van
      (id, plate, mileage, first_mileage, day_rate, currency, days, seen_at, driver, leased, pin, colour, owner_id) VALUES
      (1, 'B-KO 1', 120000, 100000, 50, 'EUR', 2, '2026-02-28 23:30Z', 2, true, 73519, 'red', 1),
      (2, 'B-KO 2', 45001, 40000, 70, 'EUR', 3, '2026-02-28 22:30Z', 3, false, 86420, 'blue', 1);
    INSERT INTO books.fuel_card (id, number, expires, credit, currency, van, replaces, owner_id) VALUES
      (1, 'CARD-9911', '2031-07-01', 100, 'CHF', 1, NULL, 1), (2, 'CARD-9922', '2032-07-01', 200, 'CHF', 1, 1, 1);`);
  return books;
}
