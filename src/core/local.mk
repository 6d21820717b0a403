libsrl_internal_la_SOURCES += \
	src/core/analysis.c src/core/analysis.h \
	src/core/bitset.h \
	src/core/bottleneck.c src/core/bottleneck.h \
	src/core/builder.c \
	src/core/flow.c src/core/flow.h \
	src/core/greedy.c \
	src/core/group.c src/core/group.h \
	src/core/matchings.c src/core/matchings.h \
	src/core/paths.c \
	src/core/pattern.c src/core/pattern.h \
	src/core/phases.c \
	src/core/residual.c src/core/residual.h \
	src/core/sparsity.c src/core/sparsity.h \
	src/core/verify.c src/core/verify.h \
	src/result/assessment.h
