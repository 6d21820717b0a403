noinst_LTLIBRARIES += libconsole.la
libconsole_la_SOURCES = \
	src/console/args.c src/console/args.h \
	src/console/console.c src/console/console.h \
	src/console/help.c src/console/help.h \
	src/console/parse.c src/console/parse.h
