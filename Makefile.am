ACLOCAL_AMFLAGS = -I m4

AM_CPPFLAGS = -include build-config.h -I$(srcdir)/include -I$(srcdir)/src -I$(srcdir) \
	-DSYSCONFDIR='"$(sysconfdir)"' -DLOCALSTATEDIR='"$(localstatedir)"' \
	$(LIBXML_CFLAGS) $(YAML_CFLAGS) $(ZLIB_CFLAGS) $(XXHASH_CFLAGS) $(SQLITE_CFLAGS) \
	$(ZSTD_CFLAGS) $(SYSTEMD_CFLAGS) $(CURL_CFLAGS) $(LAPACKE_CFLAGS)
AM_CFLAGS = -std=c11 -fno-semantic-interposition $(WARNINGS)

bin_PROGRAMS =
noinst_LTLIBRARIES =
check_PROGRAMS =
dist_man_MANS =
CLEANFILES =
EXTRA_DIST = README.md CONTRIBUTING.md docs scripts setup.cfg tests/e2e tests/fuzz tests/samples bench

# ---- libsrl

# The programs and tests link this archive, which keeps the internal symbols.
noinst_LTLIBRARIES += libsrl-internal.la
libsrl_internal_la_SOURCES =
libsrl_internal_la_LIBADD = $(LIBXML_LIBS) $(YAML_LIBS) $(ZLIB_LIBS) $(XXHASH_LIBS) -lm

# The installed library exports the names that start with srl_, and nothing else.
lib_LTLIBRARIES = libsrl.la
libsrl_la_SOURCES =
libsrl_la_LIBADD = libsrl-internal.la
libsrl_la_LDFLAGS = -version-info 0:0:0 -export-symbols-regex '^srl_' -no-undefined

srlincludedir = $(includedir)/srl
srlinclude_HEADERS = \
	include/srl/analysis.h \
	include/srl/error.h \
	include/srl/pattern.h \
	include/srl/repair.h \
	include/srl/srl.h \
	include/srl/topology.h

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = src/libsrl.pc

# ---- Unit tests

TESTS = $(check_PROGRAMS)
# The wraps let a test fail any one allocation; see tests/unit/support/allocation.h.
UNIT_LINKING = -no-install -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc
UNIT_LIBS = tests/libsupport.la libsrl-internal.la $(CHECK_LIBS)

if HAVE_CHECK
check_LTLIBRARIES = tests/libsupport.la
tests_libsupport_la_SOURCES = \
	tests/unit/support/allocation.c tests/unit/support/allocation.h \
	tests/unit/support/patterns.c tests/unit/support/patterns.h \
	tests/unit/support/random.c tests/unit/support/random.h \
	tests/unit/support/round_trip.c tests/unit/support/round_trip.h \
	tests/unit/support/runner.c tests/unit/support/runner.h
else
check-local:
	@echo "make check needs the Check library; install it and run configure again" >&2; exit 1
endif

include src/base/local.mk
include src/core/local.mk
include src/core/plain.mk
include formats/local.mk
include src/report/local.mk
include src/cli/local.mk
include src/cli/passivate.mk
include src/store/local.mk
include src/query/local.mk
include src/daemon/local.mk
include src/daemon/service.mk
