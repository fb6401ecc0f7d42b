FROM node:22-slim AS charts
WORKDIR /web
COPY web/package.json web/package-lock.json web/.npmrc ./
RUN npm ci --ignore-scripts

FROM janpfeifer/gonb_jupyterlab
USER ${NB_USER}
WORKDIR /notebooks/mfgkit
COPY --chown=${NB_USER}:users go.mod go.sum ./
RUN go mod download
COPY --chown=${NB_USER}:users . .
# Fills the build cache, so that the first cell is as quick as any other.
RUN go install ./mfgkit/cmd/mfgkit && mkdir notebooks/work

# Jupyter serves ECharts itself. The base image starts it in a login shell, which
# drops the environment, so the address goes into the profile.
COPY --from=charts /web/node_modules/echarts/dist/echarts.min.js /opt/mfgkit/static/
COPY docker/jupyter_server_config.json /usr/local/etc/jupyter/
RUN echo 'export MFGKIT_ECHARTS=url:/static/echarts.min.js' >>"${HOME}/.profile"

# The base image's entry point needs root, and hands over to the notebook user.
USER root
WORKDIR /notebooks
