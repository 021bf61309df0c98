# docker build -t tmlab . && docker run --rm -p 127.0.0.1:5006:5006 tmlab
FROM python:3.13-slim

COPY pyproject.toml README.md LICENSE /src/
COPY app /src/app
COPY assets /src/assets
COPY docs /src/docs
COPY tmcore /src/tmcore
RUN pip install --no-cache-dir /src && useradd --create-home tmlab

USER tmlab
WORKDIR /home/tmlab
# The cache is keyed by processor, so on another kind the kernels compile once more at start-up.
ENV NUMBA_CACHE_DIR=/home/tmlab/kernels
RUN python -m tmcore.warmup

EXPOSE 5006
# tmlab writes its own address there, with whatever port and prefix it was given.
ENV TMLAB_HEALTH_FILE=/home/tmlab/health
HEALTHCHECK --start-period=60s CMD ["python", "-c", "import ssl, urllib.request as r; r.urlopen(open('/home/tmlab/health').read(), timeout=5, context=ssl._create_unverified_context())"]
ENTRYPOINT ["tmlab", "--address", "0.0.0.0", "--liveness"]
