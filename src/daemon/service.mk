# ---- The daemon's outside: configuration, log, sinks and metrics

EXTRA_DIST += src/daemon/config.h src/daemon/config_database.h src/daemon/log.h \
	src/daemon/metrics.h src/daemon/sink.h
