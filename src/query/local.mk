libstore_la_SOURCES += \
	src/store/reader.c src/store/reader.h \
	src/store/reader_change.c src/store/reader_change.h \
	src/store/reader_events.c src/store/reader_events.h \
	src/store/reader_overview.c src/store/reader_overview.h \
	src/store/reader_records.c src/store/reader_records.h \
	src/store/reader_select.h \
	src/store/snapshot.c src/store/snapshot.h

libreport_la_SOURCES += \
	src/report/changes.c src/report/changes.h \
	src/report/chart.c src/report/chart.h \
	src/report/fields.c src/report/fields.h \
	src/report/history_phrases.c src/report/history_phrases.h \
	src/report/ink.h \
	src/report/page.c src/report/page.h src/report/page_parts.h \
	src/report/page_section.c src/report/page_style.c \
	src/report/table.c src/report/table.h

# ---- srld-query

bin_PROGRAMS += srld-query
srld_query_SOURCES = \
	src/query/alerts.c \
	src/query/check.c \
	src/query/commands.h \
	src/query/diff.c \
	src/query/export.c \
	src/query/history.c \
	src/query/list.c \
	src/query/lookup.c src/query/lookup.h \
	src/query/main.c \
	src/query/matching.c src/query/matching.h \
	src/query/nagios.c src/query/nagios.h \
	src/query/output.c src/query/output.h \
	src/query/query.c src/query/query.h \
	src/query/report.c \
	src/query/show.c \
	src/query/trend.c src/query/trend.h \
	src/query/when.c src/query/when.h
srld_query_LDADD = libconfig.la libconsole.la libreport.la libstore.la libsrl-internal.la
dist_man_MANS += man/srld-query.1

if HAVE_CHECK
check_PROGRAMS += tests/test-query
tests_test_query_SOURCES = tests/unit/query/test_query.c \
	src/query/matching.c src/query/trend.c src/query/when.c
tests_test_query_LDADD = libreport.la $(UNIT_LIBS)
tests_test_query_LDFLAGS = $(UNIT_LINKING)
endif
