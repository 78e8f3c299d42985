# From the repository's root: docker build -f gateway/Dockerfile -t hyperferry .
# Debian, because the DHT's native modules are built for glibc only.
FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY tsconfig.json vite.config.ts ./
COPY shared shared
COPY gateway gateway
COPY web web
RUN npm run build

FROM node:22-bookworm-slim AS dependencies
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --omit=dev --ignore-scripts --no-audit --no-fund
RUN mkdir spool parcels

FROM node:22-bookworm-slim
WORKDIR /app
COPY package.json LICENSE ./
COPY --from=dependencies /app/node_modules node_modules
COPY --from=dependencies --chown=node:node /app/spool spool
COPY --from=dependencies --chown=node:node /app/parcels parcels
COPY --from=build /app/dist dist
ENV NODE_ENV=production HYPERFERRY_HOST=0.0.0.0 HYPERFERRY_PORT=8080
ENV HYPERFERRY_UDP_PORT=49737 HYPERFERRY_SPOOL_DIR=spool
VOLUME /app/spool
USER node
EXPOSE 8080 49737/udp
HEALTHCHECK --interval=15s --timeout=5s --start-period=30s \
  CMD ["node", "-e", "fetch('http://127.0.0.1:' + process.env.HYPERFERRY_PORT + '/readyz').then((r) => process.exit(r.ok ? 0 : 1))"]
ENTRYPOINT ["node", "dist/hyperferry.js"]
CMD ["serve"]
