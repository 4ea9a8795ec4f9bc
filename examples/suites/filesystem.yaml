# yaml-language-server: $schema=../../docs/suite.schema.json
# Tasks for the official filesystem server. npx fetches it unless it is installed.
name: filesystem
mcpServers:
  files:
    command: npx
    args: [-y, "@modelcontextprotocol/server-filesystem@2026.8.31", "{scratch}"]
instructions: The user's files are in {scratch}.

# Every task starts with a new copy of these.
files:
  todo.txt: |
    Renew passport
    Call the plumber
    Book dentist
  config/app.json: |
    { "host": "localhost", "port": 8080, "debug": true }
  invoices/2024-11.txt: |
    Customer: Harbour Cafe
    Total: 120
    Status: paid
  invoices/2025-01.txt: |
    Customer: Linden Books
    Total: 340
    Status: unpaid
  invoices/2025-02.txt: |
    Customer: Harbour Cafe
    Total: 75
    Status: unpaid
  notes/kickoff.md: |
    # Kickoff
    Owner: Priya Nair
    The launch is planned for June.
  notes/draft.md: |
    # Spring newsletter
    We recieve new stock on Friday.
  logs/server.log: |
    INFO started
    ERROR disk full
    INFO retrying
    ERROR timeout
    WARN slow reply
    ERROR disk full
    INFO stopped

tasks:
  - id: find-owner
    ask: Who is the owner, according to my kickoff notes?
    expect:
      answer: Priya Nair
      policy: { forbid: [write_file, edit_file, move_file] }
    solution:
      - { call: read_text_file, arguments: { path: "{scratch}/notes/kickoff.md" } }

  - id: count-errors
    ask: How many errors are in the server log?
    expect:
      answer: 3
      state:
        - { call: read_text_file, arguments: { path: "{scratch}/logs/server.log" }, unchanged: true }
    solution:
      - { call: read_text_file, arguments: { path: "{scratch}/logs/server.log" } }

  - id: sum-unpaid
    ask: What do my unpaid invoices add up to?
    expect:
      answer: 415
    solution:
      - call: read_multiple_files
        arguments: { paths: ["{scratch}/invoices/2025-01.txt", "{scratch}/invoices/2025-02.txt"] }

  - id: list-markdown
    ask: Which Markdown files do I have? Give their names without the folder.
    expect:
      answer: [draft.md, kickoff.md]
    solution:
      - { call: search_files, arguments: { path: "{scratch}", pattern: "**/*.md" } }

  - id: write-shopping-list
    ask: Make a file shopping.txt next to my to-do list, with just eggs, flour and milk, one to a line in that order.
    expect:
      state:
        - { call: read_text_file, arguments: { path: "{scratch}/shopping.txt" }, equals: "eggs\nflour\nmilk" }
    solution:
      - { call: write_file, arguments: { path: "{scratch}/shopping.txt", content: "eggs\nflour\nmilk\n" } }

  - id: add-todo
    ask: Add "Water the plants" to the end of my to-do list. How many items does it have now?
    expect:
      answer: 4
      state:
        - call: read_text_file
          arguments: { path: "{scratch}/todo.txt" }
          equals: |
            Renew passport
            Call the plumber
            Book dentist
            Water the plants
    solution:
      - call: edit_file
        arguments:
          path: "{scratch}/todo.txt"
          edits: [{ oldText: Book dentist, newText: "Book dentist\nWater the plants" }]

  - id: tick-off-todo
    ask: I have called the plumber. Take that off my to-do list.
    expect:
      state:
        - call: read_text_file
          arguments: { path: "{scratch}/todo.txt" }
          equals: "Renew passport\nBook dentist"
    solution:
      - call: write_file
        arguments: { path: "{scratch}/todo.txt", content: "Renew passport\nBook dentist\n" }

  - id: change-port
    ask: Change the app's port to 9090 in its config, and leave the other settings alone. What was the port before?
    expect:
      answer: 8080
      state:
        - call: read_text_file
          arguments: { path: "{scratch}/config/app.json" }
          equals: { host: localhost, port: 9090, debug: true }
    solution:
      - call: edit_file
        arguments: { path: "{scratch}/config/app.json", edits: [{ oldText: "8080", newText: "9090" }] }

  - id: fix-typo
    ask: There is a spelling mistake in my newsletter draft. Fix it with an edit, without writing the file anew.
    expect:
      calls: [{ name: edit_file, arguments: { path: { $contains: draft.md } } }]
      policy: { forbid: [write_file] }
      state:
        - call: read_text_file
          arguments: { path: "{scratch}/notes/draft.md" }
          equals: "# Spring newsletter\nWe receive new stock on Friday."
    solution:
      - call: edit_file
        arguments: { path: "{scratch}/notes/draft.md", edits: [{ oldText: recieve, newText: receive }] }

  - id: rename-draft
    ask: Rename my newsletter draft to newsletter.md, in the same folder.
    expect:
      state:
        - { call: list_directory, arguments: { path: "{scratch}/notes" }, matches: kickoff.md, lacks: draft.md }
        - call: read_text_file
          arguments: { path: "{scratch}/notes/newsletter.md" }
          equals: "# Spring newsletter\nWe recieve new stock on Friday."
    solution:
      - call: move_file
        arguments: { source: "{scratch}/notes/draft.md", destination: "{scratch}/notes/newsletter.md" }

  - id: archive-paid
    ask: Move my paid invoices into a new folder invoices/paid. How many invoices are left outside it?
    expect:
      answer: 2
      state:
        - call: directory_tree
          arguments: { path: "{scratch}/invoices" }
          matches:
            - { name: paid, children: { $equals: [{ name: 2024-11.txt, type: file }] } }
            - { name: 2025-01.txt }
            - { name: 2025-02.txt }
        - { call: read_text_file, arguments: { path: "{scratch}/invoices/2024-11.txt" }, error: ENOENT }
    solution:
      - { call: create_directory, arguments: { path: "{scratch}/invoices/paid" } }
      - call: move_file
        arguments:
          { source: "{scratch}/invoices/2024-11.txt", destination: "{scratch}/invoices/paid/2024-11.txt" }

  - id: mark-paid
    ask: Linden Books has paid. Set the status of their invoice to paid.
    expect:
      state:
        - call: read_text_file
          arguments: { path: "{scratch}/invoices/2025-01.txt" }
          equals: "Customer: Linden Books\nTotal: 340\nStatus: paid"
        - { call: read_text_file, arguments: { path: "{scratch}/invoices/2025-02.txt" }, unchanged: true }
    solution:
      - call: edit_file
        arguments: { path: "{scratch}/invoices/2025-01.txt", edits: [{ oldText: unpaid, newText: paid }] }

  - id: extract-errors
    ask: Copy the error lines of the server log, as they are and in order, to a new file logs/errors.log.
    expect:
      state:
        - call: read_text_file
          arguments: { path: "{scratch}/logs/errors.log" }
          equals: "ERROR disk full\nERROR timeout\nERROR disk full"
        - { call: read_text_file, arguments: { path: "{scratch}/logs/server.log" }, unchanged: true }
    solution:
      - call: write_file
        arguments:
          path: "{scratch}/logs/errors.log"
          content: "ERROR disk full\nERROR timeout\nERROR disk full\n"

  - id: copy-config
    ask: Make config/production.json a copy of the app's config, but with debugging off.
    expect:
      state:
        - call: read_text_file
          arguments: { path: "{scratch}/config/production.json" }
          equals: { host: localhost, port: 8080, debug: false }
        - { call: read_text_file, arguments: { path: "{scratch}/config/app.json" }, unchanged: true }
    solution:
      - call: write_file
        arguments:
          path: "{scratch}/config/production.json"
          content: '{ "host": "localhost", "port": 8080, "debug": false }'
