libsrl_internal_la_SOURCES += \
	src/base/outfile.c src/base/outfile.h \
	formats/files.h \
	formats/options.c formats/options.h
