libsrl_internal_la_SOURCES += \
	src/core/builder.c \
	src/core/pattern.c src/core/pattern.h \
	src/core/sparsity.c src/core/sparsity.h
