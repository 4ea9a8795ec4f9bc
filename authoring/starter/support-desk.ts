import type { Database } from "better-sqlite3";
import type { Random } from "../../util/random.js";
import { dayOf, insertRows, type Row } from "./insert-rows.js";
import { InventedNames } from "./invented-names.js";

const PLANS = ["Seedling", "Sapling", "Grove", "Orchard", "Forest", "Canopy"];
const TEAMS = ["Billing", "Identity", "Integrations", "Mobile", "Reporting", "Storage"];
const INDUSTRIES = ["Bakery", "Clinic", "Foundry", "Freight", "Joinery", "Printing", "Robotics", "Textiles"];
const SECTORS = ["Food", "Health", "Metals", "Logistics", "Construction", "Media", "Technology", "Clothing"];
const COUNTRIES = ["Australia", "Canada", "Germany", "Ireland", "Japan", "Kenya", "Portugal"];
const SUBJECTS = ["Export", "Import", "Login", "Webhook", "Calendar", "Attachment", "Dashboard", "Backup"];
const FAULTS = ["Timeout", "Loop", "Mismatch", "Overflow"];
const SETTINGS = [
  ["Adaptive", "Deferred", "Guarded", "Legacy", "Parallel", "Strict", "Verbose"],
  ["Batching", "Caching", "Compression", "Handshake", "Indexing", "Polling", "Queueing"],
];
const FIRST_YEAR = 2022;
const DAYS = 4 * 365;

/** Invents a software company's customers, invoices and tickets, and the facts of its help articles. */
export function fillSupportDesk(database: Database, random: Random): void {
  const names = new InventedNames(random);
  const add = (table: string, count: number, make: (at: number) => Row): Row[] => {
    const rows = Array.from({ length: count }, (_, at) => make(at));
    insertRows(database, table, rows);
    return rows;
  };
  const plans = add("plans", PLANS.length, (at) => ({
    plan_name: PLANS[at] as string,
    seat_price: 9 + at * 11 + random.integer(0, 8),
    storage_gb: (at + 1) * 150 + random.integer(0, 9) * 10,
  }));
  const offices = Array.from({ length: 5 }, () => names.town());
  const agents = add("agents", 42, (at) => ({
    agent_name: names.person(),
    team: TEAMS[at % TEAMS.length] as string,
    office: random.pick(offices),
    hired: dayOf(2014, random.integer(0, 2900)),
  }));
  const accounts = add("accounts", 160, () => {
    const trade = random.integer(0, INDUSTRIES.length - 1);
    return {
      account_name: `${names.surname()} ${INDUSTRIES[trade]}`,
      sector: SECTORS[trade] as string,
      country: random.pick(COUNTRIES),
      plan_id: random.integer(1, PLANS.length),
      seats: random.integer(2, 24) * random.integer(1, 14),
      signed_up: dayOf(2016, random.integer(0, 2190)),
      manager_id: random.chance(0.08) ? null : random.integer(1, agents.length),
    };
  });
  const errors = SUBJECTS.flatMap((subject) => FAULTS.map((fault) => `${subject} ${fault}`));

  add("invoices", 1400, (at) => {
    const account_id = random.integer(1, accounts.length);
    const { seats, plan_id } = accounts[account_id - 1] as Row;
    const issued = Math.floor((at * DAYS) / 1400);
    const status = random.pick(["Paid", "Paid", "Paid", "Paid", "Paid", "Overdue", "Refunded"]);
    const cents =
      Number(seats) * Number(plans[Number(plan_id) - 1]?.seat_price) * 100 + random.integer(0, 9999);
    const paid_on = status === "Overdue" ? null : dayOf(FIRST_YEAR, issued + random.integer(1, 40));
    return {
      invoice_number: `INV-${20417 + at * 3}`,
      account_id,
      issued: dayOf(FIRST_YEAR, issued),
      amount: cents / 100,
      status,
      paid_on,
    };
  });
  add("tickets", 2400, (at) => {
    const status = random.pick(["Solved", "Solved", "Solved", "Solved", "Open", "Escalated"]);
    const isSolved = status === "Solved";
    return {
      ticket_number: `T-${51003 + at * 7}`,
      account_id: random.integer(1, accounts.length),
      agent_id: status === "Open" && random.chance(0.3) ? null : random.integer(1, agents.length),
      opened: dayOf(FIRST_YEAR, Math.floor((at * DAYS) / 2400)),
      priority: random.pick(["Low", "Normal", "Normal", "High", "Urgent"]),
      status,
      error_name: random.chance(0.1) ? null : random.pick(errors),
      hours_to_solve: isSolved ? random.integer(1, 16) * random.integer(1, 13) + random.integer(0, 9) : null,
      rating: isSolved && random.chance(0.7) ? Math.max(random.integer(1, 5), random.integer(1, 5)) : null,
    };
  });

  add("error_articles", errors.length, (at) => ({
    error_name: errors[at] as string,
    setting: names.fresh(() => SETTINGS.map((words) => random.pick(words)).join(" ")),
    wait_minutes: random.integer(6, 55),
    specialist: random.pick(agents).agent_name as string,
  }));
  add("plan_articles", plans.length, (at) => ({
    plan_id: at + 1,
    refund_days: 12 + at * 9 + random.integer(0, 6),
    backup_weeks: 70 + at * 12 + random.integer(0, 9),
  }));
  add("staff_pages", agents.length, (at) => ({
    agent_id: at + 1,
    extension: 4100 + at * 19 + random.integer(0, 18),
    deputy: agents[(at + random.integer(1, agents.length - 1)) % agents.length]?.agent_name as string,
    language: random.pick(["Dutch", "Greek", "Hindi", "Korean", "Polish", "Swahili", "Turkish", "Welsh"]),
  }));
}
