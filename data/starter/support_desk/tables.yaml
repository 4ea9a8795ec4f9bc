# Capability 1: the starting tables that are joins, and the chains of steps.
tables:
  bills: invoices.account_id = accounts.account_id
  cases: tickets.agent_id = agents.agent_id
  subscriptions: accounts.plan_id = plans.plan_id

table_chains:
  - ask: How many {priority:lower}-priority tickets were opened in {year}?
    table: tickets
    steps: where priority equal_to {priority} > year opened > where opened equal_to {year} > count ticket_number
  - ask: Which ticket about the {error_name} error took longest to solve?
    table: tickets
    steps: where error_name equal_to {error_name} > sort hours_to_solve down > top ticket_number
  - ask: How many {priority:lower}-priority tickets have nobody assigned?
    table: tickets
    steps: where priority equal_to {priority} > where agent_id equal_to null > count ticket_number
  - ask: Of the solved tickets about the {error_name} error, what percentage took more than {hours} hours?
    table: tickets
    steps: where error_name equal_to {error_name} > where status equal_to Solved > where hours_to_solve greater_than {hours} > count ticket_number > from 2 > count ticket_number > divide > multiply 100
  - ask: What is the mean rating of the {priority:lower}-priority tickets handled by the {team} team?
    table: cases
    steps: where agents_team equal_to {team} > where tickets_priority equal_to {priority} > mean tickets_rating
  - ask: Which of {agent_name}'s {priority:lower}-priority tickets are {ticket_status:lower}?
    table: cases
    steps: where agents_agent_name equal_to {agent_name} > where tickets_priority equal_to {priority} > where tickets_status equal_to {ticket_status} > list tickets_ticket_number
  - ask: How many different agents at the {office} office have been assigned a ticket about the {error_name} error?
    table: cases
    steps: where agents_office equal_to {office} > where tickets_error_name equal_to {error_name} > count agents_agent_name distinct
  - ask: How many more tickets does the {team} team have marked solved than escalated?
    table: cases
    steps: where agents_team equal_to {team} > where tickets_status equal_to Solved > count tickets_ticket_number > from 1 > where tickets_status equal_to Escalated > count tickets_ticket_number > subtract
  - ask: What do the {invoice_status:lower} invoices issued in {year} to customers in {country} add up to?
    table: bills
    steps: where accounts_country equal_to {country} > where invoices_status equal_to {invoice_status} > where invoices_issued like {year}% > sum invoices_amount
  - ask: What are the numbers of the two largest invoices sent to {account_name}?
    table: bills
    steps: where accounts_account_name equal_to {account_name} > sort invoices_amount down > top invoices_invoice_number 2
  - ask: How many invoices of more than ${amount:grouped} went to the {sector:lower} sector?
    table: bills
    steps: where accounts_sector equal_to {sector} > where invoices_amount greater_than {amount} > count invoices_invoice_number
  - ask: Which customer in {country} on the {plan_name} plan signed up first?
    table: subscriptions
    steps: where accounts_country equal_to {country} > where plans_plan_name equal_to {plan_name} > sort accounts_signed_up up > top accounts_account_name
  - ask: How many seats do the {plan_name} and {other_plan_name} plans have in {country} altogether?
    table: subscriptions
    steps: where accounts_country equal_to {country} > where plans_plan_name equal_to {plan_name} > from 1 > where plans_plan_name equal_to {other_plan_name} > stack > sum accounts_seats
  - ask: Which {sector:lower} customers have at least {seats} seats and are based in {country}?
    table: accounts
    steps: where sector equal_to {sector} > where seats greater_than_equal_to {seats} > where country equal_to {country} > list account_name
