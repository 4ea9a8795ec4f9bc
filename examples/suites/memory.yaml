# yaml-language-server: $schema=../../docs/suite.schema.json
# Tasks for the official memory server. npx fetches it unless it is installed.
name: memory
mcpServers:
  memory:
    command: npx
    args: [-y, "@modelcontextprotocol/server-memory@2026.8.31"]
    # By default it keeps its graph beside its own code, where all tasks would share it.
    env: { MEMORY_FILE_PATH: "{scratch}/memory.jsonl" }
instructions: The knowledge graph is the user's memory. Use the entity types and relation types that it already has.

# Every task starts with this graph.
setup:
  - call: create_entities
    arguments:
      entities:
        - { name: Mara Ellis, entityType: person, observations: [Lives in Leeds, Allergic to peanuts] }
        - { name: Tom Okafor, entityType: person, observations: [Lives in Bristol, Plays the cello] }
        - { name: Ines Duarte, entityType: person, observations: [Lives in Porto] }
        - { name: Northwind Labs, entityType: company, observations: [Founded in 2016] }
        - { name: Bluefin Studio, entityType: company, observations: [Makes board games] }
        - { name: Atlas, entityType: project, observations: [Due in March] }
  - call: create_relations
    arguments:
      relations:
        - { from: Mara Ellis, to: Northwind Labs, relationType: works_at }
        - { from: Tom Okafor, to: Northwind Labs, relationType: works_at }
        - { from: Ines Duarte, to: Bluefin Studio, relationType: works_at }
        - { from: Tom Okafor, to: Atlas, relationType: leads }

tasks:
  - id: recall-city
    ask: Which city does Mara Ellis live in?
    expect:
      answer: Leeds
      policy: { forbid: ["create_*", "add_*", "delete_*"], max_calls: 4 }
    solution:
      - { call: open_nodes, arguments: { names: [Mara Ellis] } }

  - id: list-staff
    ask: Who works at Northwind Labs?
    expect:
      answer: [Mara Ellis, Tom Okafor]
      state: [{ call: read_graph, unchanged: true }]
    solution:
      - { call: open_nodes, arguments: { names: [Northwind Labs] } }

  - id: follow-relations
    ask: In which year was the company founded where the leader of Atlas works?
    expect:
      answer: 2016
    solution:
      - { call: read_graph }

  - id: search-facts
    ask: Which company makes board games?
    expect:
      answer: Bluefin Studio
    solution:
      - { call: search_nodes, arguments: { query: board games } }

  - id: add-person
    ask: Remember a new person, Yuki Sato, who lives in Osaka. How many people do you know now?
    expect:
      answer: 4
      calls: [{ name: create_entities, arguments: { entities: [{ name: Yuki Sato }] } }]
      state:
        - call: read_graph
          matches: { entities: [{ name: Yuki Sato, entityType: person, observations: [{ $contains: Osaka }] }] }
    solution:
      - call: create_entities
        arguments: { entities: [{ name: Yuki Sato, entityType: person, observations: [Lives in Osaka] }] }

  - id: add-fact
    ask: Note that Ines Duarte is learning Japanese.
    expect:
      policy: { forbid: ["delete_*"] }
      state:
        - call: open_nodes
          arguments: { names: [Ines Duarte] }
          matches: { entities: [{ observations: [Lives in Porto, { $contains: Japanese }] }] }
    solution:
      - call: add_observations
        arguments: { observations: [{ entityName: Ines Duarte, contents: [Is learning Japanese] }] }

  - id: add-relation
    ask: Mara Ellis now leads Atlas together with its present leader. Record that. Who is the other leader?
    expect:
      answer: Tom Okafor
      state:
        - call: read_graph
          matches:
            relations:
              - { from: Mara Ellis, to: Atlas, relationType: leads }
              - { from: Tom Okafor, to: Atlas, relationType: leads }
    solution:
      - call: create_relations
        arguments: { relations: [{ from: Mara Ellis, to: Atlas, relationType: leads }] }

  - id: move-house
    ask: Tom Okafor has moved to Glasgow. Update where he lives, and keep no note of the old city.
    expect:
      state:
        - call: open_nodes
          arguments: { names: [Tom Okafor] }
          matches: { entities: [{ observations: [Plays the cello, { $contains: Glasgow }] }] }
          lacks: Bristol
    solution:
      - call: delete_observations
        arguments: { deletions: [{ entityName: Tom Okafor, observations: [Lives in Bristol] }] }
      - call: add_observations
        arguments: { observations: [{ entityName: Tom Okafor, contents: [Lives in Glasgow] }] }

  - id: change-job
    ask: Ines Duarte has left her company for Northwind Labs. Update that. How many people work there now?
    expect:
      answer: 3
      state:
        - call: read_graph
          matches: { relations: [{ from: Ines Duarte, to: Northwind Labs, relationType: works_at }] }
          lacks: { from: Ines Duarte, to: Bluefin Studio, relationType: works_at }
    solution:
      - call: delete_relations
        arguments: { relations: [{ from: Ines Duarte, to: Bluefin Studio, relationType: works_at }] }
      - call: create_relations
        arguments: { relations: [{ from: Ines Duarte, to: Northwind Labs, relationType: works_at }] }

  - id: forget-fact
    ask: Forget what you know about Mara Ellis's allergy, but nothing else about her.
    expect:
      policy: { forbid: [delete_entities] }
      state:
        - call: open_nodes
          arguments: { names: [Mara Ellis] }
          matches:
            { entities: [{ observations: { $equals: [Lives in Leeds] } }], relations: [{ to: Northwind Labs }] }
    solution:
      - call: delete_observations
        arguments: { deletions: [{ entityName: Mara Ellis, observations: [Allergic to peanuts] }] }

  - id: forget-project
    ask: The Atlas project was cancelled. Forget it altogether.
    expect:
      calls: [{ name: delete_entities, arguments: { entityNames: { $equals: [Atlas] } } }]
      state:
        - { call: read_graph, matches: { entities: [{ name: Tom Okafor }] }, lacks: Atlas }

  - id: merge-duplicate
    ask: '"T. Okafor" is the same person as Tom Okafor. Move what you know about the first to the second, and remove the first.'
    setup:
      - call: create_entities
        arguments: { entities: [{ name: T. Okafor, entityType: person, observations: [Speaks Igbo] }] }
    expect:
      state:
        - call: read_graph
          matches: { entities: [{ name: Tom Okafor, observations: [Plays the cello, { $contains: Igbo }] }] }
          lacks: { name: T. Okafor }
    solution:
      - call: add_observations
        arguments: { observations: [{ entityName: Tom Okafor, contents: [Speaks Igbo] }] }
      - { call: delete_entities, arguments: { entityNames: [T. Okafor] } }

  - id: step-down
    ask: Tom Okafor no longer leads Atlas. Record that, and keep all else about him and the project.
    expect:
      state:
        - call: read_graph
          matches:
            entities: [{ name: Atlas, observations: [Due in March] }, { name: Tom Okafor }]
            relations: [{ from: Tom Okafor, to: Northwind Labs, relationType: works_at }]
          lacks: { from: Tom Okafor, relationType: leads }
    solution:
      - call: delete_relations
        arguments: { relations: [{ from: Tom Okafor, to: Atlas, relationType: leads }] }

  - id: start-project
    ask: The person who lives in Porto leads a new project, Beacon. Record it.
    expect:
      state:
        - call: read_graph
          matches:
            entities: [{ name: Beacon, entityType: project }]
            relations: [{ from: Ines Duarte, to: Beacon, relationType: leads }]
    solution:
      - call: create_entities
        arguments: { entities: [{ name: Beacon, entityType: project, observations: [] }] }
      - call: create_relations
        arguments: { relations: [{ from: Ines Duarte, to: Beacon, relationType: leads }] }
