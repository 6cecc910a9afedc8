# Build from the repository's root: docker build --file docker/Dockerfile --tag istmo .
FROM python:3.11-slim-bookworm AS build
RUN python -m venv /opt/istmo
COPY . /source
RUN /opt/istmo/bin/pip install --no-cache-dir --constraint /source/requirements.lock /source

FROM python:3.11-slim-bookworm
# For `istmo backup`. Bookworm's client is version 15, as is the server in compose.yaml.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends postgresql-client \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system --uid 1000 --create-home istmo \
    && install --directory --owner istmo --mode 700 /var/lib/istmo /var/backups/istmo
COPY --from=build /opt/istmo /opt/istmo
ENV PATH=/opt/istmo/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    ISTMO_DATA_DIR=/var/lib/istmo \
    ISTMO_PRODUCTION=1
USER istmo
WORKDIR /home/istmo
EXPOSE 8000
CMD ["gunicorn", "--config", "python:portal.gunicorn", "--bind", "0.0.0.0:8000"]
