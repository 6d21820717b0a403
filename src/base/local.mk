libsrl_internal_la_SOURCES += \
	src/base/buffer.c src/base/buffer.h \
	src/base/clock.c src/base/clock.h \
	src/base/error.c src/base/error.h \
	src/base/memory.c src/base/memory.h \
	src/base/names.c src/base/names.h \
	src/base/number.c src/base/number.h \
	src/base/strings.c src/base/strings.h \
	src/base/suggest.c src/base/suggest.h \
	src/base/timestamp.c src/base/timestamp.h \
	src/base/utf8.c src/base/utf8.h

if HAVE_CHECK
check_PROGRAMS += tests/test-base
tests_test_base_SOURCES = tests/unit/base/test_base.c
tests_test_base_LDADD = $(UNIT_LIBS)
tests_test_base_LDFLAGS = $(UNIT_LINKING)
endif
