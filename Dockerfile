# Any Debian image with python3 (3.11 or later) and its venv module can be the base.
ARG BASE=python:3.12-slim-bookworm

FROM ${BASE} AS build
# Debian's own Python keeps its headers in a package. The official image has them already.
RUN headers=$(python3 -c 'import sysconfig; print(sysconfig.get_path("include"))') \
    && packages="gcc libc6-dev" \
    && { [ -f "$headers/Python.h" ] || packages="$packages python3-dev"; } \
    && apt-get update \
    && apt-get install --yes --no-install-recommends $packages
# For a build from a mounted folder of wheels, with no package index.
ARG PIP_NO_INDEX
ARG PIP_FIND_LINKS
COPY . /src
RUN python3 -m venv /opt/gateway \
    && /opt/gateway/bin/pip install --no-cache-dir /src \
    && /opt/gateway/bin/pip uninstall --yes pip setuptools

FROM ${BASE}
COPY --from=build /opt/gateway /opt/gateway
RUN install --directory /etc/gateway \
    && install --directory --owner=10001 --group=10001 --mode=0750 /var/lib/gateway
# GATEWAY_HEALTH_ADDRESS must reach the configuration's [metrics] listen.
ENV PATH=/opt/gateway/bin:/usr/local/bin:/usr/bin:/bin \
    GATEWAY_HEALTH_ADDRESS=127.0.0.1:9464
# A number, so that Kubernetes can verify runAsNonRoot.
USER 10001:10001
WORKDIR /var/lib/gateway
VOLUME /var/lib/gateway
# FIX, the admin API and metrics.
EXPOSE 9878 9879 9464
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s CMD ["python3", "-I", "-c", \
    "import http.client, os; \
    metrics = http.client.HTTPConnection(os.environ['GATEWAY_HEALTH_ADDRESS'], timeout=3); \
    metrics.request('GET', '/healthz'); \
    raise SystemExit(metrics.getresponse().status != 200)"]
# With no shell in between, SIGTERM reaches the gateway, which logs everyone out and exits 0.
STOPSIGNAL SIGTERM
ENTRYPOINT ["gateway"]
CMD ["run", "/etc/gateway/gateway.toml"]
