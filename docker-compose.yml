# Put POSTGRES_PASSWORD (letters and digits) in a file named .env beside this one. See docs/running.md.
x-application: &application
  image: irrigation-scheduler
  pull_policy: never  # the web service builds it
  init: true
  restart: unless-stopped
  environment:
    DATABASE_URL: postgres://irrigation:${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}@postgres:5432/irrigation
    REDIS_URL: redis://redis:6379/0
    IRRIGATION_DATA_DIR: /data
    IRRIGATION_SECRET_KEY: ${IRRIGATION_SECRET_KEY-}  # if unset, one is made and kept in /data
    IRRIGATION_URL: ${IRRIGATION_URL:-}
    IRRIGATION_HOSTS: ${IRRIGATION_HOSTS:-}
    IRRIGATION_PROXIES: ${IRRIGATION_PROXIES:-}
    IRRIGATION_SMTP_URL: ${IRRIGATION_SMTP_URL:-}
    IRRIGATION_MAIL_FROM: ${IRRIGATION_MAIL_FROM:-}
  volumes:
    - data:/data
    - backups:/backups

services:
  web:
    <<: *application
    build: .
    pull_policy: build
    command: python manage.py serve --host 0.0.0.0 --port 8000
    ports:
      - "${IRRIGATION_LISTEN:-127.0.0.1:8000}:8000"
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as web; web.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 10s
      start_period: 60s
    depends_on:
      postgres: {condition: service_healthy}
      redis: {condition: service_healthy}

  worker:
    <<: *application
    command: celery -A irrigation worker --concurrency 2 --loglevel INFO --without-gossip --without-mingle
    healthcheck:
      test: [CMD-SHELL, "celery -A irrigation inspect ping --timeout 10 --destination celery@$$HOSTNAME"]
      interval: 60s
      start_period: 60s
    depends_on:
      web: {condition: service_healthy}  # which has migrated by then

  beat:
    <<: *application
    command: celery -A irrigation beat --loglevel INFO
    healthcheck:
      test: [CMD, python, manage.py, check_clock]
      interval: 60s
      start_period: 60s
    depends_on:
      web: {condition: service_healthy}

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: irrigation
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, irrigation]
      interval: 5s

  redis:
    image: redis:7.2
    restart: unless-stopped
    command: redis-server --save "" --appendonly no  # it carries messages alone; the database is the record
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  backups:
  data:
  postgres:
