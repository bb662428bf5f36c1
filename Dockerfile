FROM node:22-alpine AS build
WORKDIR /src
COPY . .
RUN npm ci --include=dev --ignore-scripts --no-audit --no-fund
RUN node_modules/.bin/tsx scripts/build.ts

# The bundle depends on nothing but Node.
FROM node:22-alpine
COPY --from=build /src/package.json /src/LICENSE /opt/gecos/
COPY --from=build /src/dist /opt/gecos/dist
# A new volume takes its owner from the folder that it covers.
RUN ln -s /opt/gecos/dist/gecos.js /usr/local/bin/gecos && mkdir /data && chown 1000:1000 /data
USER 1000:1000
WORKDIR /data
ENTRYPOINT ["gecos"]
CMD ["--help"]
