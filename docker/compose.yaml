name: istmo

x-istmo: &istmo
  image: istmo
  pull_policy: never
  env_file: .env
  environment:
    DATABASE_URL: postgres://istmo:${POSTGRES_PASSWORD:?Set it in docker/.env}@database/istmo
    REDIS_URL: redis://redis:6379/0
    ISTMO_SECRET_KEY: ${ISTMO_SECRET_KEY:?Set it in docker/.env}
  volumes:
    - files:/var/lib/istmo
    - backups:/var/backups/istmo
  restart: unless-stopped
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_healthy }

services:
  proxy:
    image: caddy:2
    command: [caddy, reverse-proxy, --from, "${ISTMO_HOSTS:?Set it in docker/.env}", --to, "web:8000"]
    ports: ["80:80", "443:443"]
    volumes: ["certificates:/data"]
    restart: unless-stopped
    depends_on: [web]

  web:
    <<: *istmo
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - >-
          from urllib.request import Request, urlopen;
          urlopen(Request('http://127.0.0.1:8000/healthz', headers={'Host': '${ISTMO_HOSTS}'}))
      start_period: 30s

  worker:
    <<: *istmo
    command: [celery, --app, portal, worker, --concurrency=2]
    stop_grace_period: 2m

  beat:
    <<: *istmo
    command: [celery, --app, portal, beat]

  migrate:
    <<: *istmo
    build: { context: .., dockerfile: docker/Dockerfile }
    command: [istmo, manage, migrate]
    restart: "no"
    depends_on:
      database: { condition: service_healthy }

  database:
    image: postgres:15
    environment:
      POSTGRES_USER: istmo
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    volumes: ["database:/var/lib/postgresql/data"]
    restart: unless-stopped
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=istmo]
      interval: 5s

  # It keeps nothing that cannot be lost, so it has no volume.
  redis:
    image: redis:7
    command: [redis-server, --save, ""]
    restart: unless-stopped
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  backups:
  certificates:
  database:
  files:
