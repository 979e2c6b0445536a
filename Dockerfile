# Any Debian-based image with Node 24 and npm will do.
ARG BASE_IMAGE=node:24-slim

FROM ${BASE_IMAGE} AS manifests
WORKDIR /opt/ringside
COPY package.json package-lock.json .npmrc ./

# Native code comes ready-built in the packages, so neither install needs their scripts. The two arguments are for a
# network with a registry or a certificate authority of its own.
FROM manifests AS toolchain
ARG NPM_CONFIG_REGISTRY
ARG NODE_EXTRA_CA_CERTS
RUN npm ci --ignore-scripts --no-audit --no-fund && rm -rf ~/.npm

# The image needs no type declarations.
FROM toolchain AS build
COPY . .
RUN node bundle.js \
 && mkdir /product \
 && cp -r bin dist /product \
 && chmod -R a+rX /product \
 && chmod a+x /product/bin/ringside.js

FROM manifests
ARG NPM_CONFIG_REGISTRY
ARG NODE_EXTRA_CA_CERTS
RUN npm ci --omit=dev --ignore-scripts --no-audit --no-fund \
 && rm -rf ~/.npm \
 && chmod a+r package.json \
 && echo 'ringside:x:10001:10001::/tmp:/usr/sbin/nologin' >> /etc/passwd \
 && echo 'ringside:x:10001:' >> /etc/group \
 && ln -s /opt/ringside/bin/ringside.js /usr/local/bin/ringside
COPY --from=build /product ./
USER 10001:10001
ENTRYPOINT ["ringside"]
