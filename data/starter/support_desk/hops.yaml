# Capability 3: a call takes its arguments from the question and from earlier results, by name.
hops:
  - ask: What does one seat cost per month on the plan that {account_name} uses?
    calls: get_account_plan > get_plan_seat_price
  - ask: Who manages the account that was sent invoice {invoice_number}?
    calls: get_invoice_account > get_account_manager
  - ask: In which office does the agent on ticket {ticket_number} work?
    calls: get_ticket_agent > get_agent_office
  - ask: How much was the most recent invoice to {account_name}?
    calls: get_account_latest_invoice > get_invoice_amount
  - ask: Which error did {account_name} report in its latest ticket?
    calls: get_account_latest_ticket > get_ticket_error
  - ask: How many tickets in all name the same error as {ticket_number}?
    calls: get_ticket_error > get_error_ticket_count
  - ask: How many gigabytes of storage come with the plan of the customer behind ticket {ticket_number}?
    calls: get_ticket_account > get_account_plan > get_plan_storage
  - ask: When was the manager of the {account_name} account hired?
    calls: get_account_manager > get_agent_hire_date
  - ask: How much is overdue from the customer who raised {ticket_number}?
    calls: get_ticket_account > get_account_overdue_total
  - ask: What is the average rating of the longest-serving agent in {team}?
    calls: get_longest_serving_agent > get_agent_average_rating
  - ask: When was the latest invoice issued to our account with the most seats in {country}?
    calls: get_largest_account_in_country > get_account_latest_invoice > get_invoice_issue_date
  - ask: Which team is the agent on {account_name}'s latest ticket in?
    calls: get_account_latest_ticket > get_ticket_agent > get_agent_team
  - ask: How much has the {sector:lower} sector's account with the most seats paid us in total?
    calls: get_largest_account_in_sector > get_account_paid_total
  - ask: How many seats does the recipient of {invoice_number} have?
    calls: get_invoice_account > get_account_seats
  - ask: How many tickets have been assigned to the manager of {account_name}?
    calls: get_account_manager > get_agent_ticket_count
