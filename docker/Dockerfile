# Build from the repository's root: docker build --file docker/Dockerfile --tag istmo .
FROM python:3.11-slim-bookworm AS build
RUN python -m venv /opt/istmo
COPY . /source
RUN /opt/istmo/bin/pip install --no-cache-dir --constraint /source/requirements.lock /source

FROM python:3.11-slim-bookworm
# curl is for the health check. Bookworm's PostgreSQL client, for `istmo backup`, is version 15, as is the server in
# compose.yaml. Versions are not pinned, because Debian removes one when it issues a security update.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install --yes --no-install-recommends curl postgresql-client \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 1000 --create-home istmo \
    && install --directory --owner istmo --mode 700 /var/lib/istmo /var/backups/istmo \
    && install --directory --owner istmo --mode 755 /run/istmo
COPY --from=build /opt/istmo /opt/istmo
ENV PATH=/opt/istmo/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    ISTMO_DATA_DIR=/var/lib/istmo \
    ISTMO_PRODUCTION=1
USER 1000
WORKDIR /home/istmo
EXPOSE 8000
CMD ["gunicorn", "--config", "python:portal.gunicorn", "--bind", "0.0.0.0:8000"]
