name: istmo

x-istmo: &istmo
  image: istmo
  pull_policy: never
  env_file: .env
  environment:
    DATABASE_URL: postgres://istmo:${POSTGRES_PASSWORD:?Set it in docker/.env}@database/istmo
    REDIS_URL: redis://redis:6379/0
    ISTMO_SECRET_KEY: ${ISTMO_SECRET_KEY:?Set it in docker/.env}
    ISTMO_TRUSTED_PROXIES: unix
    ISTMO_PROXY_STAMPS: "1"
  volumes:
    - files:/var/lib/istmo
    - backups:/var/backups/istmo
    - sockets:/run/istmo
  restart: unless-stopped
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_healthy }

x-web: &web
  <<: *istmo
  stop_grace_period: 40s

services:
  # It reaches the web servers through their sockets, so it needs no address of theirs, and outlives their restarts.
  proxy:
    image: nginx:1.28
    command: [nginx, -e, stderr, -c, /etc/istmo/nginx.conf, -g, "daemon off;"]
    environment:
      ISTMO_HOSTS: ${ISTMO_HOSTS:?Set it in docker/.env}
    ports: ["80:80", "443:443"]
    volumes:
      - ./nginx.conf:/etc/istmo/nginx.conf:ro
      - ./tls:/etc/istmo/tls:ro
      - ./acme:/var/www/acme:ro
      - sockets:/run/istmo
    restart: unless-stopped
    depends_on: [web, web2]
    healthcheck:
      test:
        - CMD-SHELL
        - >-
          curl --fail --silent --show-error --noproxy '*' --header "Host: $${ISTMO_HOSTS%%,*}"
          --insecure https://127.0.0.1:443/healthz
      start_period: 30s

  web:
    <<: *web
    command: [gunicorn, --config, "python:portal.gunicorn", --bind, "unix:/run/istmo/web.sock"]
    healthcheck:
      test:
        - CMD-SHELL
        - >-
          curl --fail --silent --show-error --noproxy '*' --header "Host: $${ISTMO_HOSTS%%,*}"
          --unix-socket /run/istmo/web.sock http://localhost/healthz
      start_period: 30s

  web2:
    <<: *web
    command: [gunicorn, --config, "python:portal.gunicorn", --bind, "unix:/run/istmo/web2.sock"]
    healthcheck:
      test:
        - CMD-SHELL
        - >-
          curl --fail --silent --show-error --noproxy '*' --header "Host: $${ISTMO_HOSTS%%,*}"
          --unix-socket /run/istmo/web2.sock http://localhost/healthz
      start_period: 30s

  worker:
    <<: *istmo
    command: [celery, --app, portal, worker, --concurrency=1]
    deploy: { replicas: 2 }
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
    command: [redis-server, --port, "6379", --save, ""]
    restart: unless-stopped
    healthcheck:
      test: [CMD, redis-cli, -p, "6379", ping]
      interval: 5s

volumes:
  backups:
  database:
  files:
  sockets:
