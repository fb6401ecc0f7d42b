services:
  lab:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    ports:
      - "127.0.0.1:8888:8888"
    volumes:
      # Inside the checkout, where the notebooks' first cell finds mfgkit.
      - ${MFGKIT_WORK:-./work}:/notebooks/mfgkit/notebooks/work
