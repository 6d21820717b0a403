noinst_LTLIBRARIES += libreport.la
libreport_la_SOURCES = \
	src/report/escape.c src/report/escape.h \
	src/report/json.c src/report/json.h \
	src/report/lists.c src/report/lists.h \
	src/report/members.c src/report/members.h \
	src/report/phrases.c src/report/phrases.h \
	src/report/svg.h \
	src/report/text.c src/report/text.h \
	src/report/wrap.c src/report/wrap.h
