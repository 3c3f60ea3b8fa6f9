# From the repository's root: docker build -f docker/Dockerfile -t larder .
# Build on the platform that will run it, since the jar carries PostgreSQL for one platform.
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /source
COPY .mvn .mvn
COPY pom.xml ./
COPY openapi openapi
COPY src/main src/main
RUN --mount=type=cache,target=/root/.m2 mvn -B -q -Dquick -Dmaven.test.skip=true package

# Not Alpine: the embedded PostgreSQL needs glibc, and a user who is in /etc/passwd.
FROM eclipse-temurin:17-jre-noble
RUN apt-get update \
    && apt-get install -y --no-install-recommends curl \
    && rm -rf /var/lib/apt/lists/* \
    && groupadd --gid 10001 larder \
    && useradd --uid 10001 --gid 10001 --home-dir /data --no-create-home larder \
    && install -d -o 10001 -g 10001 -m 0700 /data
COPY --from=build /source/target/larder.jar /opt/larder/larder.jar
COPY --chmod=0755 docker/larder docker/health /opt/larder/
ENV PATH=/opt/larder:$PATH
ENV HOME=/data
ENV LARDER_DATA=/data
ENV LARDER_HOST=0.0.0.0
ENV XDG_CACHE_HOME=/data/cache
ENV LC_ALL=C.UTF-8
ENV MALLOC_ARENA_MAX=2
USER 10001:10001
WORKDIR /data
VOLUME /data
EXPOSE 4873
HEALTHCHECK --interval=15s --timeout=5s --start-period=2m CMD ["/opt/larder/health"]
ENTRYPOINT ["/opt/larder/larder"]
CMD ["serve"]
