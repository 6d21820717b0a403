srl_SOURCES += \
	src/cli/indices.c src/cli/indices.h \
	src/cli/passivate.c \
	src/passivity/coupling.c src/passivity/coupling.h \
	src/passivity/factor.c src/passivity/factor.h \
	src/passivity/lanczos.c src/passivity/lanczos.h \
	src/passivity/passivation.c src/passivity/passivation.h \
	src/passivity/rehearsal.c src/passivity/rehearsal.h \
	src/passivity/routines.c src/passivity/routines.h

dist_example_DATA += examples/passivation.mtx
