topic: customer accounts, billing or support
uses: { 1: 4, 2: 3, 3: 4, 4: 4 }

parameters:
  account_name: { description: A customer's company name, values: SELECT account_name FROM accounts }
  agent_name: { description: A support agent's full name, values: SELECT agent_name FROM agents }
  plan_name:
    description: "One of: Seedling, Sapling, Grove, Orchard, Forest, Canopy"
    values: SELECT plan_name FROM plans
  invoice_number:
    { description: An invoice number such as INV-10000, values: SELECT invoice_number FROM invoices }
  ticket_number: { description: A ticket number such as T-10000, values: SELECT ticket_number FROM tickets }
  error_name:
    { description: The name of an error as the product shows it, values: SELECT error_name FROM error_articles }
  team:
    description: "One of: Billing, Identity, Integrations, Mobile, Reporting, Storage"
    values: SELECT DISTINCT team FROM agents
  office: { description: The town of an office, values: SELECT DISTINCT office FROM agents }
  country: { description: A country in English, values: SELECT DISTINCT country FROM accounts }
  sector:
    description: "One of: Food, Health, Metals, Logistics, Construction, Media, Technology, Clothing"
    values: SELECT DISTINCT sector FROM accounts
  priority: { description: "One of: Low, Normal, High, Urgent", values: [Low, Normal, High, Urgent] }
  invoice_status: { description: "One of: Paid, Overdue, Refunded", values: [Paid, Overdue, Refunded] }
  ticket_status: { description: "One of: Open, Escalated, Solved", values: [Open, Escalated, Solved] }
  year: { type: integer, description: A calendar year, values: [2022, 2023, 2024, 2025] }
  hours: { type: integer, description: A number of hours, values: [24, 48, 72, 120] }
  seats: { type: integer, description: A number of seats, values: [50, 100, 150, 200] }
  amount: { type: integer, description: An amount in dollars, values: [2000, 5000, 8000, 10000] }
