noinst_LTLIBRARIES += libreport.la
libreport_la_SOURCES = \
	src/report/escape.c src/report/escape.h \
	src/report/json.c src/report/json.h \
	src/report/lists.c src/report/lists.h \
	src/report/members.c src/report/members.h \
	src/report/phrases.c src/report/phrases.h \
	src/report/phrases_bottleneck.c \
	src/report/picture/canvas.c src/report/picture/canvas.h \
	src/report/picture/diagram.c src/report/picture/diagram.h \
	src/report/picture/plot.c src/report/picture/plot.h \
	src/report/picture/sketch.c src/report/picture/sketch.h \
	src/report/picture/untangle.c src/report/picture/untangle.h \
	src/report/svg.c src/report/svg.h \
	src/report/text.c src/report/text.h \
	src/report/wrap.c src/report/wrap.h

if HAVE_CHECK
check_PROGRAMS += tests/test-report
tests_test_report_SOURCES = tests/unit/report/test_report.c
tests_test_report_LDADD = libreport.la $(UNIT_LIBS)
tests_test_report_LDFLAGS = $(UNIT_LINKING)
endif
