# Capability 4: the passages, the searches that find their facts, and the tasks.
documents:
  error:
    rows: SELECT * FROM error_articles
    text:
      - "Fixing the {error_name} error: switch off the setting {setting}, wait {wait_minutes} minutes, and try again. If the error returns, escalate to the specialist, {specialist}."
      - "The {error_name} error clears once the setting {setting} is switched off. Wait {wait_minutes} minutes before the next attempt. {specialist} is the specialist to escalate to."
    searches:
      find_setting: { ask: "Which setting fixes the {error_name} error?", gives: setting }
      find_wait: { ask: "How many minutes to wait after the {error_name} error?", gives: wait_minutes }
      find_specialist: { ask: "Who is the specialist for the {error_name} error?", gives: specialist }
  plan:
    rows: SELECT * FROM plans JOIN plan_articles USING (plan_id)
    text: "Terms of the {plan_name} plan: a seat costs ${seat_price} a month. Customers can ask for a refund within {refund_days} days of an invoice, and backups are kept for {backup_weeks} weeks."
    searches:
      find_seat_price: { ask: "What does a seat cost on the {plan_name} plan?", gives: seat_price }
      find_refund_days: { ask: "Refund terms of the {plan_name} plan", gives: refund_days }
      find_backup_weeks: { ask: "How long are backups kept on the {plan_name} plan?", gives: backup_weeks }
  staff:
    rows: SELECT * FROM agents JOIN staff_pages USING (agent_id)
    text:
      - "Staff page of {agent_name}, who works in the {office} office on phone extension {extension} and speaks {language} as well as English. During absences the deputy is {deputy}."
      - "{agent_name} can be reached on phone extension {extension} at the {office} office, in English or {language}. {deputy} stands in as deputy."
    searches:
      find_extension: { ask: "What is the phone extension of {agent_name}?", gives: extension }
      find_deputy: { ask: "Who is the deputy of {agent_name}?", gives: deputy }
      find_language: { ask: "Which language does {agent_name} speak besides English?", gives: language }
      find_office: { ask: "In which office does {agent_name} work?", gives: office }

dialogues:
  - ask: I keep getting the {error_name} error. Which setting should I switch off?
    calls: find_setting
  - ask: For how many weeks does the {plan_name} plan keep backups?
    calls: find_backup_weeks
  - ask: How much is a seat per month on the {plan_name} plan?
    calls: get_plan_seat_price
    or: find_seat_price
  - ask: Which office is {agent_name} based in?
    calls: get_agent_office
    or: find_office
  - ask: Within how many days of an invoice can {account_name} ask for a refund?
    calls: get_account_plan > find_refund_days
  - ask: Which setting has to be switched off to fix the error in ticket {ticket_number}?
    calls: get_ticket_error > find_setting
  - ask: On which extension can I reach the specialist for the {error_name} error?
    calls: find_specialist > find_extension(agent_name=specialist)
  - ask: What is the average customer rating of {agent_name}'s deputy?
    calls: find_deputy > get_agent_average_rating(agent_name=deputy)
  - ask: Besides English, which language does the manager of the account billed in {invoice_number} speak?
    calls: get_invoice_account > get_account_manager > find_language
  - ask: When was the specialist for the error in {account_name}'s latest ticket hired?
    calls: get_account_latest_ticket > get_ticket_error > find_specialist > get_agent_hire_date(agent_name=specialist)
  - after:
      - ask: Who manages the {account_name} account?
        calls: get_account_manager
    ask: They are away. Who stands in for them?
    calls: find_deputy
  - after:
      - ask: What error is {ticket_number} about?
        calls: get_ticket_error
    ask: How many minutes should the customer wait before trying again?
    calls: find_wait
  - after:
      - ask: Who received {invoice_number}?
        calls: get_invoice_account
    ask: How many tickets have they opened?
    calls: get_account_ticket_count
  - after:
      - ask: Who raised {ticket_number}?
        calls: get_ticket_account
      - ask: Which plan are they on?
        calls: get_account_plan
    ask: How long does it keep backups, in weeks?
    calls: find_backup_weeks
  - after:
      - ask: Who is the specialist for the {error_name} error?
        calls: find_specialist
    ask: How many tickets has that person been assigned?
    calls: get_agent_ticket_count(agent_name=specialist)
  - after:
      - ask: How many seats does {account_name} have?
        calls: get_account_seats
    ask: And what did its latest invoice come to?
    calls: get_account_latest_invoice > get_invoice_amount
