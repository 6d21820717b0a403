# ---- The daemon's outside: configuration, log, sinks and metrics

libsrl_internal_la_SOURCES += src/base/duration.c src/base/duration.h

# As much of the configuration as srld-query needs, which is neither libcurl nor libsystemd.
noinst_LTLIBRARIES += libconfig.la
libconfig_la_SOURCES = \
	src/daemon/config/database.c src/daemon/config_database.h \
	src/daemon/config/document.c src/daemon/config/document.h \
	src/daemon/config/values.c src/daemon/config/values.h

noinst_LTLIBRARIES += libservice.la
libservice_la_SOURCES = \
	src/daemon/config.c src/daemon/config.h \
	src/daemon/config/rules.c \
	src/daemon/config/sections.h \
	src/daemon/config/sinks.c \
	src/daemon/config/sources.c \
	src/daemon/log.c src/daemon/log.h \
	src/daemon/metrics.c src/daemon/metrics.h \
	src/daemon/sink.c src/daemon/sink.h \
	src/daemon/sinks/alertmanager.c \
	src/daemon/sinks/curl_loop.c src/daemon/sinks/curl_loop.h \
	src/daemon/sinks/exec.c \
	src/daemon/sinks/headers.c src/daemon/sinks/headers.h \
	src/daemon/sinks/http.c src/daemon/sinks/http.h \
	src/daemon/sinks/journal.c \
	src/daemon/sinks/kind.c src/daemon/sinks/kind.h \
	src/daemon/sinks/trial.c \
	src/daemon/sinks/webhook.c
libservice_la_LIBADD = libconfig.la $(CURL_LIBS) $(SYSTEMD_LIBS)
