libsrl_internal_la_SOURCES += \
	src/core/components.c src/core/components.h \
	src/core/critical.c \
	src/core/evacuation.c src/core/evacuation.h \
	src/core/seating.c src/core/seating.h

if HAVE_CHECK
check_PROGRAMS += tests/test-plain
tests_test_plain_SOURCES = \
	tests/unit/plain/cases.c tests/unit/plain/cases.h \
	tests/unit/plain/test_critical.c
tests_test_plain_LDADD = $(UNIT_LIBS)
tests_test_plain_LDFLAGS = $(UNIT_LDFLAGS)
endif
