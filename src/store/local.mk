noinst_LTLIBRARIES += libstore.la
libstore_la_SOURCES = \
	src/store/bytes.c src/store/bytes.h \
	src/store/codec.h src/store/codec_details.c src/store/codec_pattern.c \
	src/store/compress.c src/store/compress.h \
	src/store/difference.c src/store/difference.h \
	src/store/digest.h \
	src/store/events.c src/store/events.h \
	src/store/history.c src/store/history.h \
	src/store/lock.c src/store/lock.h \
	src/store/reserve.c src/store/reserve.h \
	src/store/retention.c src/store/retention.h \
	src/store/schema.c src/store/schema.h \
	src/store/sql.c src/store/sql.h \
	src/store/state.c src/store/state.h
libstore_la_LIBADD = $(SQLITE_LIBS) $(ZSTD_LIBS) $(XXHASH_LIBS)
