# Any Debian-based image with Node 24 and npm will do.
ARG BASE_IMAGE=node:24-slim

FROM ${BASE_IMAGE} AS manifests
WORKDIR /opt/ringside
COPY package.json package-lock.json .npmrc ./

# Native code comes ready-built in the packages, so neither install needs their scripts. The two arguments are for a
# network with a registry or a certificate authority of its own, and do not reach the final image.
FROM manifests AS dependencies
ARG NPM_CONFIG_REGISTRY
ARG NODE_EXTRA_CA_CERTS
RUN npm ci --omit=dev --ignore-scripts --no-audit --no-fund

FROM manifests AS toolchain
ARG NPM_CONFIG_REGISTRY
ARG NODE_EXTRA_CA_CERTS
RUN npm ci --ignore-scripts --no-audit --no-fund

# Types are checked by `npm run typecheck`; here that would only cost time.
FROM toolchain AS build
COPY . .
RUN npm run build -- --noCheck --incremental false --tsBuildInfoFile null \
 && mkdir /product \
 && cp -r package.json bin dist /product \
 && chmod -R a+rX /product \
 && chmod a+x /product/bin/ringside.js

FROM ${BASE_IMAGE}
RUN echo 'ringside:x:10001:10001::/tmp:/usr/sbin/nologin' >> /etc/passwd \
 && echo 'ringside:x:10001:' >> /etc/group \
 && ln -s /opt/ringside/bin/ringside.js /usr/local/bin/ringside
COPY --from=dependencies /opt/ringside/node_modules /opt/ringside/node_modules
COPY --from=build /product /opt/ringside
USER 10001:10001
ENTRYPOINT ["ringside"]
