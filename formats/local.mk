libsrl_internal_la_SOURCES += \
	src/base/outfile.c src/base/outfile.h \
	src/result/assessment.c src/result/assessment.h \
	formats/choice.c \
	formats/choice.h \
	formats/dot.c \
	formats/draft.c \
	formats/draft.h \
	formats/failures.c \
	formats/failures.h \
	formats/files.h \
	formats/format.c \
	formats/format.h \
	formats/graph/attributes.c \
	formats/graph/attributes.h \
	formats/graph/graph.c \
	formats/graph/graph.h \
	formats/graph/incidence.c \
	formats/graph/incidence.h \
	formats/graph/labels.c \
	formats/graph/labels.h \
	formats/graph/mapping.c \
	formats/graph/mapping.h \
	formats/graph/selector.c \
	formats/graph/selector.h \
	formats/graph/sides.c \
	formats/graph/sides.h \
	formats/graphml/keys.c \
	formats/graphml/keys.h \
	formats/graphml/read.c \
	formats/graphml/write.c \
	formats/graphml/xml.c \
	formats/graphml/xml.h \
	formats/limits.h \
	formats/mtx/header.c \
	formats/mtx/header.h \
	formats/mtx/lines.c \
	formats/mtx/lines.h \
	formats/mtx/read.c \
	formats/mtx/value.c \
	formats/mtx/value.h \
	formats/mtx/write.c \
	formats/name_queue.h \
	formats/options.c \
	formats/options.h \
	formats/read.c \
	formats/reading.c \
	formats/reading.h \
	formats/text/bytes.c \
	formats/text/bytes.h \
	formats/text/glob.c \
	formats/text/glob.h \
	formats/text/input.c \
	formats/text/input.h \
	formats/text/quote.c \
	formats/text/quote.h \
	formats/text/span.c \
	formats/text/span.h \
	formats/write.c \
	formats/yaml/aliases.c \
	formats/yaml/aliases.h \
	formats/yaml/document.c \
	formats/yaml/document.h \
	formats/yaml/events.c \
	formats/yaml/events.h \
	formats/yaml/json_syntax.c \
	formats/yaml/lab.c \
	formats/yaml/lab.h \
	formats/yaml/lab_settings.c \
	formats/yaml/lab_settings.h \
	formats/yaml/native.c \
	formats/yaml/native.h \
	formats/yaml/node_link.c \
	formats/yaml/node_link.h \
	formats/yaml/read.c \
	formats/yaml/token.h \
	formats/yaml/write.c \
	formats/yaml/yaml_syntax.c

if HAVE_CHECK
check_PROGRAMS += tests/test-formats
tests_test_formats_SOURCES = tests/unit/formats/test_formats.c
tests_test_formats_LDADD = $(UNIT_LIBS)
tests_test_formats_LDFLAGS = $(UNIT_LINKING)
endif
