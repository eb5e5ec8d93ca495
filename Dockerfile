FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
# Prisma's client names its CLI and TypeScript as optional peers, which a plain prune would keep.
# `npm ls` then fails if anything that is needed has gone.
RUN npm run build \
  && npm prune --omit=dev --legacy-peer-deps --ignore-scripts --no-audit --no-fund \
  && npm ls --omit=dev --all > /dev/null \
  && find node_modules dist -type f \( -name '*.map' -o -name '*.d.ts' -o -name '*.d.[cm]ts' \) -delete

FROM node:22-bookworm-slim
# The console has to listen beyond the container's own loopback. Publish its port to the host's loopback only.
ENV NODE_ENV=production DATA_DIR=/data CONSOLE_HOST=0.0.0.0
# Not every runtime says that this is a container, and Kontor has to know in order to warn of a missing volume.
ENV container=oci
WORKDIR /app
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/package.json ./
COPY --from=build /app/bin bin
COPY --from=build /app/prisma/migrations prisma/migrations
COPY --from=build /app/eval/cases eval/cases
COPY --from=build /app/dist dist
RUN ln -s /app/bin/kontor.js /usr/local/bin/kontor && install -d -o node -g node /data

# The image's user `node`, by number, so that a host can verify that it is not root.
USER 1000:1000
# Mount a volume at /data. It is not declared: some hosts refuse VOLUME, and an unnamed one would hide the omission.
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=5s --start-period=60s \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT || 8000}/readiness`).then((reply) => process.exit(reply.ok ? 0 : 1))"]
ENTRYPOINT ["kontor"]
CMD ["start"]
