# ---- The daemon's outside: configuration, log, sinks and metrics

libsrl_internal_la_SOURCES += src/base/duration.c src/base/duration.h
EXTRA_DIST += src/daemon/config.h src/daemon/config_database.h src/daemon/log.h src/daemon/metrics.h src/daemon/sink.h
