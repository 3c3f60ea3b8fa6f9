# Larder on PostgreSQL and an S3 server. Put DB_PASSWORD and S3_SECRET_KEY in docker/.env, then:
#   LARDER_UPSTREAM=$(npm config get registry) docker compose -f docker/compose.yaml up --build
name: larder

services:
  larder:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    restart: unless-stopped
    stop_grace_period: 40s
    mem_limit: 1g
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    ports: ["127.0.0.1:4873:4873"]
    volumes: [cache:/data]
    environment:
      LARDER_UPSTREAM: ${LARDER_UPSTREAM:?set it to the answer of npm config get registry, or to none}
      LARDER_PUBLIC_URL: ${LARDER_PUBLIC_URL:-}
      LARDER_ADMIN_PASSWORD: ${LARDER_ADMIN_PASSWORD:-}
      LARDER_SECRET: ${LARDER_SECRET:-}
      LARDER_DB_URL: jdbc:postgresql://postgres:5432/larder
      LARDER_DB_USER: larder
      LARDER_DB_PASSWORD: ${DB_PASSWORD:?choose a password for the database}
      LARDER_S3_ENDPOINT: http://s3:9000
      LARDER_S3_BUCKET: larder
      LARDER_S3_REGION: us-east-1
      LARDER_S3_ACCESS_KEY: larder
      LARDER_S3_SECRET_KEY: ${S3_SECRET_KEY:?choose a secret key for the S3 server}
    depends_on:
      postgres: {condition: service_healthy}
      s3: {condition: service_healthy}

  postgres:
    image: postgres:18
    restart: unless-stopped
    volumes: [database:/var/lib/postgresql]
    environment:
      POSTGRES_DB: larder
      POSTGRES_USER: larder
      POSTGRES_PASSWORD: ${DB_PASSWORD}
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=larder]
      interval: 2s
      retries: 60

  # S3Proxy keeps each bucket as a folder.
  bucket:
    image: busybox:1.37
    command: [mkdir, -p, /data/larder]
    volumes: [tarballs:/data]

  s3:
    image: andrewgaul/s3proxy
    restart: unless-stopped
    volumes: [tarballs:/data]
    environment:
      S3PROXY_ENDPOINT: http://0.0.0.0:9000
      S3PROXY_IDENTITY: larder
      S3PROXY_CREDENTIAL: ${S3_SECRET_KEY}
      JCLOUDS_PROVIDER: filesystem-nio2
      JCLOUDS_FILESYSTEM_BASEDIR: /data
    healthcheck:
      test: [CMD, bash, -c, ": </dev/tcp/127.0.0.1/9000"]
      interval: 2s
      retries: 60
    depends_on:
      bucket: {condition: service_completed_successfully}

volumes:
  cache:
  database:
  tarballs:
