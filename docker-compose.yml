name: toolgauge

# The runner reaches these by `exec`, as mcp_connection_config.yaml describes, so they publish no port.
x-capability: &capability
  build: .
  image: toolgauge
  init: true
  volumes:
    - ./data:/home/node/data:ro

services:
  capability_1_bi_apis:
    <<: *capability
    container_name: capability_1_bi_apis
    environment: { CAPABILITY_ID: "1" }

  capability_2_dashboard_apis:
    <<: *capability
    container_name: capability_2_dashboard_apis
    environment: { CAPABILITY_ID: "2" }

  capability_3_multihop_reasoning:
    <<: *capability
    container_name: capability_3_multihop_reasoning
    environment: { CAPABILITY_ID: "3" }

  capability_4_multiturn:
    <<: *capability
    container_name: capability_4_multiturn
    environment:
      CAPABILITY_ID: "4"
      CHROMA_URL: http://chroma:8000
      TOOLGAUGE_RETRIEVER: ${TOOLGAUGE_RETRIEVER:-fts5}

  chroma:
    image: chromadb/chroma:1.5.9
    ports: ["127.0.0.1:8001:8000"]
    volumes: [chroma:/data]

  redis:
    profiles: [queue]
    image: redis:7
    ports: ["127.0.0.1:6379:6379"]

  worker:
    <<: *capability
    profiles: [queue]
    command: [toolgauge, worker, --queue, "redis://redis:6379"]
    depends_on: [redis]
    restart: on-failure
    # Provider keys reach the workers, and nothing else.
    env_file: [{ path: .env, required: false }]
    healthcheck: { disable: true }

  phoenix:
    profiles: [tracing]
    image: arizephoenix/phoenix:latest
    ports: ["127.0.0.1:6006:6006"]

volumes:
  chroma:
