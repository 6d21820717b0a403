# ---- srld

noinst_LTLIBRARIES += libdaemon.la
libdaemon_la_SOURCES = \
	src/daemon/content.h \
	src/daemon/loop.c src/daemon/loop.h \
	src/daemon/map.c src/daemon/map.h \
	src/daemon/source.h \
	src/daemon/stamp.h \
	src/daemon/worker.c src/daemon/worker.h
libdaemon_la_LIBADD = libservice.la libstore.la
