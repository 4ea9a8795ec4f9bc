FROM node:20-bookworm AS build
WORKDIR /app
COPY . .
# The clients of Chroma and of the queue are kept; the rest of the development tools are not.
RUN npm ci --no-audit --no-fund \
 && for name in chromadb bullmq ioredis; do \
      npm pkg set "dependencies.$name=$(node -p "require('./package.json').devDependencies.$name")" \
      && npm pkg delete "devDependencies.$name" "peerDependencies.$name" "peerDependenciesMeta.$name" || exit 1; \
    done \
 && npm prune --omit=dev --ignore-scripts

FROM node:20-bookworm-slim
COPY --from=build /app/package.json /app/
COPY --from=build /app/node_modules /app/node_modules
COPY --from=build /app/dist /app/dist
COPY --from=build /app/data /app/data
RUN ln -s /app/dist/cli/bin/toolgauge.js /usr/local/bin/toolgauge
USER node
# A dataset mounted at ./data is served; without one, the starter suite is.
WORKDIR /home/node
ENV MCP_PORT=8000
HEALTHCHECK --interval=10s --start-period=30s CMD ["node", "-e", "fetch('http://127.0.0.1:' + process.env.MCP_PORT + '/health').then((reply) => process.exit(reply.ok ? 0 : 1), () => process.exit(1))"]
CMD ["toolgauge", "serve"]
