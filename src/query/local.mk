libsrl_internal_la_SOURCES += src/base/timestamp.c src/base/timestamp.h
