# Each tool, and the capability 2 questions that it answers.
tools:
  get_account_plan:
    does: The subscription plan on an account's record.
    one: SELECT plan_name FROM accounts JOIN plans USING (plan_id) WHERE account_name = :account_name
    ask: What is {account_name} subscribed to?
  get_account_seats:
    does: The number of seats on an account's record.
    one: SELECT seats FROM accounts WHERE account_name = :account_name
    ask: How many user licences does {account_name} hold?
  get_account_country:
    does: The country on an account's record.
    one: SELECT country FROM accounts WHERE account_name = :account_name
    ask: Where is {account_name} based?
  get_account_sign_up_date:
    does: The sign-up date on an account's record.
    one: SELECT signed_up FROM accounts WHERE account_name = :account_name
    ask: When did {account_name} become a customer?
  get_account_manager:
    does: The agent assigned as an account's manager.
    one: SELECT agent_name FROM accounts JOIN agents ON agent_id = manager_id WHERE account_name = :account_name
    ask: Who looks after the {account_name} account?
  get_largest_account_in_country:
    does: The account ranked first by seats within a country.
    one: SELECT account_name FROM accounts WHERE country = :country ORDER BY seats DESC LIMIT 1
    ask: Going by licences, who is our biggest customer in {country}?
  get_largest_account_in_sector:
    does: The account ranked first by seats within a sector.
    one: SELECT account_name FROM accounts WHERE sector = :sector ORDER BY seats DESC LIMIT 1
  get_plan_seat_price:
    does: The monthly price of one seat in dollars on a plan's record.
    one: SELECT seat_price FROM plans WHERE plan_name = :plan_name
    ask: What does {plan_name} cost per user each month?
  get_plan_storage:
    does: The included storage in gigabytes on a plan's record.
    one: SELECT storage_gb FROM plans WHERE plan_name = :plan_name
  get_plan_account_count:
    does: Number of accounts subscribed to a plan.
    one: SELECT COUNT(*) AS account_count FROM accounts JOIN plans USING (plan_id) WHERE plan_name = :plan_name
    ask: How many customers are on {plan_name}?
  get_invoice_amount:
    does: The amount in dollars on an invoice's record.
    one: SELECT amount FROM invoices WHERE invoice_number = :invoice_number
    ask: How much did we charge on {invoice_number}?
  get_invoice_account:
    does: The account that an invoice was addressed to.
    one: SELECT account_name FROM bills WHERE invoice_number = :invoice_number
    ask: Who was billed with {invoice_number}?
  get_invoice_issue_date:
    does: The date of issue on an invoice's record.
    one: SELECT issued FROM invoices WHERE invoice_number = :invoice_number
  get_invoice_payment_date:
    does: The date of payment on an invoice's record.
    one: SELECT paid_on FROM invoices WHERE invoice_number = :invoice_number
    ask: When did the money for {invoice_number} come in?
  get_account_latest_invoice:
    does: The number of an account's invoice with the latest date of issue.
    one: SELECT invoice_number FROM bills WHERE account_name = :account_name ORDER BY issued DESC LIMIT 1
  get_account_invoices_by_status:
    does: Numbers of an account's invoices that have one status.
    all: SELECT invoice_number FROM bills WHERE account_name = :account_name AND status = :invoice_status
    ask: Which of {account_name}'s bills are marked {invoice_status:lower}?
  get_account_overdue_total:
    does: The sum in dollars of an account's overdue invoices.
    one: SELECT ROUND(SUM(amount), 2) AS overdue_total FROM bills WHERE account_name = :account_name AND status = 'Overdue'
    ask: How much does {account_name} still owe us?
  get_account_paid_total:
    does: The sum in dollars of an account's paid invoices.
    one: SELECT ROUND(SUM(amount), 2) AS paid_total FROM bills WHERE account_name = :account_name AND status = 'Paid'
  get_ticket_account:
    does: The account that opened a ticket.
    one: SELECT account_name FROM cases WHERE ticket_number = :ticket_number
    ask: Which customer raised {ticket_number}?
  get_ticket_agent:
    does: The agent assigned to a ticket.
    one: SELECT agent_name FROM cases WHERE ticket_number = :ticket_number
    ask: Who was put in charge of {ticket_number}?
  get_ticket_error:
    does: The error named on a ticket's record.
    one: SELECT error_name FROM tickets WHERE ticket_number = :ticket_number
    ask: What problem was reported in {ticket_number}?
  get_ticket_hours_to_solve:
    does: The hours from opening to solution on a ticket's record.
    one: SELECT hours_to_solve FROM tickets WHERE ticket_number = :ticket_number
    ask: How many hours did it take to close {ticket_number}?
  get_account_latest_ticket:
    does: The number of an account's ticket with the latest opening date.
    one: SELECT ticket_number FROM cases WHERE account_name = :account_name ORDER BY opened DESC LIMIT 1
  get_account_ticket_count:
    does: Number of tickets of an account, of any status.
    one: SELECT COUNT(*) AS ticket_count FROM cases WHERE account_name = :account_name
    ask: How many times has {account_name} asked for help?
  get_account_tickets_by_status:
    does: Numbers of an account's tickets that have one status.
    all: SELECT ticket_number FROM cases WHERE account_name = :account_name AND status = :ticket_status
    ask: List the {ticket_status:lower} cases of {account_name}.
  get_error_ticket_count:
    does: Number of tickets that name one error.
    one: SELECT COUNT(*) AS ticket_count FROM tickets WHERE error_name = :error_name
    ask: How often have customers reported {error_name}?
  get_agent_ticket_count:
    does: Number of tickets assigned to an agent.
    one: SELECT COUNT(*) AS ticket_count FROM cases WHERE agent_name = :agent_name
  get_agent_average_rating:
    does: Mean customer rating, from 1 to 5, of an agent's tickets.
    one: SELECT ROUND(AVG(rating), 2) AS average_rating FROM cases WHERE agent_name = :agent_name
    ask: How well do customers score {agent_name} on average?
  get_agent_team:
    does: The team on an agent's record.
    one: SELECT team FROM agents WHERE agent_name = :agent_name
  get_agent_office:
    does: The office on an agent's record.
    one: SELECT office FROM agents WHERE agent_name = :agent_name
    ask: In which town does {agent_name} work?
  get_agent_hire_date:
    does: The date of hire on an agent's record.
    one: SELECT hired FROM agents WHERE agent_name = :agent_name
  get_longest_serving_agent:
    does: The agent with the earliest date of hire within a team.
    one: SELECT agent_name FROM agents WHERE team = :team ORDER BY hired LIMIT 1
    ask: Who in {team} has been with the company longest?
