# Apache Spark for Jobs with `runtime: spark`. Build it with this folder as the context.

# Any image of Debian 12 will do.
ARG BASE_IMAGE=debian:12-slim

FROM ${BASE_IMAGE} AS base
RUN mkdir -p /usr/share/man/man1 \
 && apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends \
      ca-certificates openjdk-17-jre-headless openssl python3 \
 && rm -rf /var/lib/apt/lists/* /var/cache/apt/archives/*.deb

# The three arguments are for a network with mirrors or a certificate authority of its own.
FROM base AS downloads
ARG PIP_INDEX_URL=https://pypi.org/simple
ARG MAVEN_REPOSITORY=https://repo.maven.apache.org/maven2
ARG CA_CERTIFICATES=/etc/ssl/certs/ca-certificates.crt
RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends curl python3-pip
# The Cassandra connector has no release for Spark 4.
RUN pip install --cert "$CA_CERTIFICATES" --no-cache-dir --no-compile --no-deps --target /tmp/pypi pyspark==3.5.6 \
 && mkdir /opt/spark \
 && cd /tmp/pypi/pyspark \
 && mv bin jars licenses python /opt/spark \
 && touch /opt/spark/RELEASE \
 && rm -rf /tmp/pypi
COPY jars.txt /tmp/
RUN cd /opt/spark/jars \
 && while read -r sha256 path; do \
      curl --cacert "$CA_CERTIFICATES" --fail --silent --show-error --location --remote-name "$MAVEN_REPOSITORY/$path" \
      && echo "$sha256  ${path##*/}" | sha256sum --check || exit 1; \
    done < /tmp/jars.txt

# Spark's jars include Scala's compiler.
FROM downloads AS build
WORKDIR /source
COPY . .
RUN mkdir -p /product/jars /product/ringside \
 && java -XX:TieredStopAtLevel=1 -cp '/opt/spark/jars/*' scala.tools.nsc.Main -usejavacp -deprecation -Xfatal-warnings \
      -d /product/jars/ringside.jar scala/*.scala \
 && cp -r bin conf /product \
 && cp python/* /product/ringside \
 && chmod -R a+rX /product \
 && chmod a+x /product/bin/*

FROM base
RUN echo 'ringside:x:10001:10001::/tmp:/usr/sbin/nologin' >> /etc/passwd \
 && echo 'ringside:x:10001:' >> /etc/group
COPY --from=downloads /opt/spark /opt/spark
COPY --from=build /product /opt/spark
ENV SPARK_HOME=/opt/spark LANG=C.UTF-8
WORKDIR /opt/spark
USER 10001:10001
ENTRYPOINT ["/opt/spark/bin/ringside-spark"]
