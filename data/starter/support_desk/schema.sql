-- An invented software company.
CREATE TABLE plans (plan_id INTEGER PRIMARY KEY, plan_name TEXT NOT NULL, seat_price INTEGER, storage_gb INTEGER);
CREATE TABLE agents (agent_id INTEGER PRIMARY KEY, agent_name TEXT NOT NULL, team TEXT, office TEXT, hired TEXT);
CREATE TABLE accounts (
  account_id INTEGER PRIMARY KEY, account_name TEXT NOT NULL, sector TEXT, country TEXT, plan_id INTEGER REFERENCES plans,
  seats INTEGER, signed_up TEXT, manager_id INTEGER REFERENCES agents
);
CREATE TABLE invoices (
  invoice_number TEXT PRIMARY KEY, account_id INTEGER REFERENCES accounts, issued TEXT, amount REAL, status TEXT, paid_on TEXT
);
CREATE TABLE tickets (
  ticket_number TEXT PRIMARY KEY, account_id INTEGER REFERENCES accounts, agent_id INTEGER REFERENCES agents, opened TEXT,
  priority TEXT, status TEXT, error_name TEXT, hours_to_solve INTEGER, rating INTEGER
);
CREATE VIEW bills AS SELECT * FROM invoices JOIN accounts USING (account_id);
CREATE VIEW cases AS SELECT * FROM tickets JOIN accounts USING (account_id) LEFT JOIN agents USING (agent_id);

-- Temporary tables feed the help articles, and are not saved: no tool can reach their facts.
CREATE TEMP TABLE error_articles (error_name TEXT, setting TEXT, wait_minutes INTEGER, specialist TEXT);
CREATE TEMP TABLE plan_articles (plan_id INTEGER, refund_days INTEGER, backup_weeks INTEGER);
CREATE TEMP TABLE staff_pages (agent_id INTEGER, extension INTEGER, deputy TEXT, language TEXT);
