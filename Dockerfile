FROM node:20-bookworm AS build
WORKDIR /app
COPY . .
# The Chroma client is kept for the capability 4 service; the rest of the development tools are not.
RUN npm ci --no-audit --no-fund \
 && npm pkg set dependencies.chromadb="$(node -p "require('./package.json').devDependencies.chromadb")" \
 && npm pkg delete devDependencies.chromadb peerDependencies.chromadb peerDependenciesMeta.chromadb \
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
