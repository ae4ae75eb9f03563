# The image of any one service. `make images` builds the static binary, and
# gives this file a context that holds only that.
FROM scratch
COPY service /service
USER 65532:65532
HEALTHCHECK --interval=5s --timeout=6s --start-period=60s CMD ["/service", "healthcheck"]
ENTRYPOINT ["/service"]
