noinst_LTLIBRARIES += libstore.la
libstore_la_SOURCES = \
	src/store/bytes.c src/store/bytes.h \
	src/store/codec.h src/store/codec_details.c src/store/codec_pattern.c \
	src/store/compress.c src/store/compress.h \
	src/store/difference.c src/store/difference.h \
	src/store/digest.h \
	src/store/lock.c src/store/lock.h \
	src/store/schema.c src/store/schema.h \
	src/store/sql.c src/store/sql.h
libstore_la_LIBADD = $(SQLITE_LIBS) $(ZSTD_LIBS) $(XXHASH_LIBS)
