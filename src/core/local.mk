libsrl_internal_la_SOURCES += \
	src/core/agenda.c src/core/agenda.h \
	src/core/analysis.c src/core/analysis.h \
	src/core/bitset.h \
	src/core/bottleneck.c src/core/bottleneck.h \
	src/core/builder.c \
	src/core/candidates.c src/core/candidates.h \
	src/core/flow.c src/core/flow.h \
	src/core/forest.c src/core/forest.h \
	src/core/greedy.c \
	src/core/group.c src/core/group.h \
	src/core/hotspot.c src/core/hotspot.h \
	src/core/isolate.c src/core/isolate.h \
	src/core/level.c src/core/level.h \
	src/core/matchings.c src/core/matchings.h \
	src/core/obstacle.c src/core/obstacle.h \
	src/core/paths.c \
	src/core/pattern.c src/core/pattern.h \
	src/core/relabel.c \
	src/core/repair.c src/core/repair.h \
	src/core/repair_any.c src/core/repair_any.h \
	src/core/reroute.c src/core/reroute.h \
	src/core/residual.c src/core/residual.h \
	src/core/sparsity.c src/core/sparsity.h \
	src/core/verify.c src/core/verify.h

if HAVE_CHECK
check_PROGRAMS += tests/test-core
tests_test_core_SOURCES = \
	tests/unit/core/main.c \
	tests/unit/core/oracle.c \
	tests/unit/core/oracle.h \
	tests/unit/core/suites.h \
	tests/unit/core/test_analysis.c \
	tests/unit/core/test_flow.c \
	tests/unit/core/test_pattern.c \
	tests/unit/core/test_repair.c \
	tests/unit/core/test_verify.c
tests_test_core_LDADD = $(UNIT_LIBS)
tests_test_core_LDFLAGS = $(UNIT_LINKING)
endif
