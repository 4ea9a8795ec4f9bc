# For --mcp-config: the services of docker-compose.yml, reached by podman or docker exec.
tasks:
  1: { container_name: capability_1_bi_apis, container_command: [toolgauge, mcp, --capability=1] }
  2: { container_name: capability_2_dashboard_apis, container_command: [toolgauge, mcp, --capability=2] }
  3: { container_name: capability_3_multihop_reasoning, container_command: [toolgauge, mcp, --capability=3] }
  4: { container_name: capability_4_multiturn, container_command: [toolgauge, mcp, --capability=4] }
