FROM node:22-slim AS charts
WORKDIR /web
COPY scripts/web/package.json scripts/web/package-lock.json scripts/web/.npmrc ./
RUN npm ci --omit=dev

FROM janpfeifer/gonb_jupyterlab:v0.11.4
USER ${NB_USER}
# The base image installs the kernel with -go_work, which adds GoNB's own checkout to every
# notebook's workspace. Beside mfgkit it would select versions that neither has downloaded.
RUN gonb -install
WORKDIR /notebooks/mfgkit
COPY --chown=${NB_USER}:users go.mod go.sum ./
RUN go mod download
COPY --chown=${NB_USER}:users . .
RUN go install ./mfgkit/cmd/mfgkit && mkdir notebooks/work
# Shows that cells need no network, and fills the build cache so that the first is quick.
RUN GOPROXY=off mfgkit run notebooks/tutorials/2-first-fit.ipynb --out /tmp/trial && rm -r /tmp/trial

# Jupyter serves ECharts itself. The base image starts it in a login shell, which
# drops the environment, so the address goes into the profile.
COPY --from=charts /web/node_modules/echarts/dist/echarts.min.js /opt/mfgkit/static/
COPY docker/jupyter_server_config.json /usr/local/etc/jupyter/
RUN echo 'export MFGKIT_ECHARTS=url:/static/echarts.min.js' >>"${HOME}/.profile"

# The base image's entry point needs root, and hands over to the notebook user.
USER root
WORKDIR /notebooks
