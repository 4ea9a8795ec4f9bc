import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { Database } from "../../util/sqlite.js";

/** A shop with so many orders, and a hundredth as many customers. */
export function writeBigDatabase(path: string, orders: number): void {
  mkdirSync(dirname(path), { recursive: true });
  const database = new Database(path);
  const upTo = (count: number): string =>
    `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${count})`;
  database.exec(`
    CREATE TABLE customers (id INTEGER PRIMARY KEY, name TEXT, city TEXT, age INTEGER);
    CREATE TABLE orders (id INTEGER PRIMARY KEY, reference TEXT, customer_id INTEGER REFERENCES customers,
      status TEXT, placed TEXT, quantity INTEGER, amount REAL);
    ${upTo(orders / 100)} INSERT INTO customers SELECT i, 'Customer C' || i, 'Town T' || (i * 7 % 40), 18 + i * 13 % 70 FROM n;
    ${upTo(orders)} INSERT INTO orders SELECT i, 'R-' || (i * 7919 % 10000019), 1 + i * 31 % ${orders / 100},
      CASE i % 7 WHEN 0 THEN 'returned' WHEN 1 THEN 'open' ELSE 'shipped' END,
      date('2020-01-01', '+' || (i * 17 % 1800) || ' days'), 1 + i * 3 % 19, (i * 104729 % 1000003) / 100.0 FROM n;`);
  database.close();
}
