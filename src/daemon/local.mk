# ---- srld

noinst_LTLIBRARIES += libdaemon.la
libdaemon_la_SOURCES = \
	src/daemon/alerts.c src/daemon/alerts.h \
	src/daemon/content.h \
	src/daemon/directory/intake.c src/daemon/directory/intake.h \
	src/daemon/directory/probe.c src/daemon/directory/probe.h \
	src/daemon/directory/walk.c src/daemon/directory/walk.h \
	src/daemon/directory/watcher.c src/daemon/directory/watcher.h \
	src/daemon/job.c src/daemon/job.h \
	src/daemon/job_input.c src/daemon/job_input.h \
	src/daemon/ledger.c src/daemon/ledger.h \
	src/daemon/line.c src/daemon/line.h \
	src/daemon/loop.c src/daemon/loop.h \
	src/daemon/map.c src/daemon/map.h \
	src/daemon/missing.c src/daemon/missing.h \
	src/daemon/monitor.c src/daemon/monitor.h \
	src/daemon/outbox.c src/daemon/outbox.h \
	src/daemon/outcome.c src/daemon/outcome.h \
	src/daemon/process.c src/daemon/process.h \
	src/daemon/publisher.c src/daemon/publisher.h \
	src/daemon/recorder.c src/daemon/recorder.h \
	src/daemon/rescue.c src/daemon/rescue.h \
	src/daemon/route.c src/daemon/route.h \
	src/daemon/run.c src/daemon/run.h \
	src/daemon/scheduler.c src/daemon/scheduler.h \
	src/daemon/settings.c src/daemon/settings.h \
	src/daemon/source.h src/daemon/source_directory.c src/daemon/source_sqlite.c \
	src/daemon/source_types.c \
	src/daemon/sources.c src/daemon/sources.h \
	src/daemon/stamp.h \
	src/daemon/table/links.c src/daemon/table/links.h \
	src/daemon/table/rows.c src/daemon/table/rows.h \
	src/daemon/table/shape.c src/daemon/table/shape.h \
	src/daemon/topology.c src/daemon/topology.h \
	src/daemon/watch.c src/daemon/watch.h \
	src/daemon/worker.c src/daemon/worker.h
libdaemon_la_LIBADD = libservice.la libstore.la

bin_PROGRAMS += srld
srld_SOURCES = src/daemon/main.c
srld_LDADD = libdaemon.la libconsole.la libreport.la libsrl-internal.la

if HAVE_CHECK
check_PROGRAMS += tests/test-daemon
tests_test_daemon_SOURCES = \
	tests/unit/daemon/cases.c tests/unit/daemon/cases.h \
	tests/unit/daemon/test_codec.c \
	tests/unit/daemon/test_parts.c \
	tests/unit/daemon/test_schema.c
tests_test_daemon_LDADD = libdaemon.la libreport.la $(UNIT_LIBS)
tests_test_daemon_LDFLAGS = $(UNIT_LINKING)
endif
