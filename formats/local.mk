libsrl_internal_la_SOURCES += \
	src/base/outfile.c src/base/outfile.h \
	formats/files.h \
	formats/limits.h \
	formats/options.c formats/options.h \
	formats/text/bytes.c formats/text/bytes.h \
	formats/text/input.c formats/text/input.h \
	formats/text/span.c formats/text/span.h \
	formats/yaml/aliases.c formats/yaml/aliases.h \
	formats/yaml/events.c formats/yaml/events.h \
	formats/yaml/json_syntax.c \
	formats/yaml/token.h \
	formats/yaml/yaml_syntax.c
