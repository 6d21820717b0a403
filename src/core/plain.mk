libsrl_internal_la_SOURCES += \
	src/core/balance.c src/core/balance.h \
	src/core/branching.c src/core/branching.h \
	src/core/components.c src/core/components.h \
	src/core/critical.c \
	src/core/cut.c src/core/cut.h \
	src/core/effort.c src/core/effort.h \
	src/core/elimination.c src/core/elimination.h \
	src/core/evacuation.c src/core/evacuation.h \
	src/core/relaxation.c src/core/relaxation.h \
	src/core/resilience.c \
	src/core/seating.c src/core/seating.h

if HAVE_CHECK
check_PROGRAMS += tests/test-plain
tests_test_plain_SOURCES = \
	tests/unit/plain/cases.c tests/unit/plain/cases.h \
	tests/unit/plain/test_critical.c \
	tests/unit/plain/test_resilience.c
tests_test_plain_LDADD = $(UNIT_LIBS)
tests_test_plain_LDFLAGS = $(UNIT_LINKING)
endif
