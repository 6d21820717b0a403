# ---- The daemon's outside: configuration, log, sinks and metrics

libsrl_internal_la_SOURCES += src/base/duration.c src/base/duration.h

# As much of the configuration as srld-query needs, which is neither libcurl nor libsystemd.
noinst_LTLIBRARIES += libconfig.la
libconfig_la_SOURCES = \
	src/daemon/config/database.c src/daemon/config_database.h \
	src/daemon/config/document.c src/daemon/config/document.h \
	src/daemon/config/values.c src/daemon/config/values.h

noinst_LTLIBRARIES += libservice.la
libservice_la_SOURCES = \
	src/daemon/config.c src/daemon/config.h \
	src/daemon/config/rules.c \
	src/daemon/config/sections.h \
	src/daemon/config/sinks.c \
	src/daemon/config/sources.c \
	src/daemon/log.c src/daemon/log.h \
	src/daemon/metrics.c src/daemon/metrics.h \
	src/daemon/sink.c src/daemon/sink.h \
	src/daemon/sinks/alertmanager.c \
	src/daemon/sinks/curl_loop.c src/daemon/sinks/curl_loop.h \
	src/daemon/sinks/exec.c \
	src/daemon/sinks/headers.c src/daemon/sinks/headers.h \
	src/daemon/sinks/http.c src/daemon/sinks/http.h \
	src/daemon/sinks/journal.c \
	src/daemon/sinks/kind.c src/daemon/sinks/kind.h \
	src/daemon/sinks/trial.c \
	src/daemon/sinks/webhook.c
libservice_la_LIBADD = libconfig.la $(CURL_LIBS) $(SYSTEMD_LIBS)

if HAVE_CHECK
check_PROGRAMS += tests/test-service
tests_test_service_SOURCES = \
	tests/unit/service/cases.c tests/unit/service/cases.h \
	tests/unit/service/test_config.c \
	tests/unit/service/test_sink.c
tests_test_service_LDADD = libservice.la libreport.la $(UNIT_LIBS)
tests_test_service_LDFLAGS = $(UNIT_LINKING)
endif

# ---- Running as a service

tmpfilesdir = $(prefix)/lib/tmpfiles.d
dist_systemdsystemunit_DATA = systemd/srld.service
dist_sysusers_DATA = systemd/sysusers.d/srld.conf
dist_tmpfiles_DATA = systemd/tmpfiles.d/srld.conf
dist_pkgdata_DATA = etc/prometheus-rules.yaml
dist_man_MANS += man/srld.8 man/srld.yaml.5
EXTRA_DIST += etc/srld.yaml debian tests/system

# The sources name the places that a distribution uses, so that they work as they stand.
RELOCATE = $(SED) -e 's|/usr/share/srld|$(pkgdatadir)|g' -e 's|/usr/bin/srld|$(bindir)/srld|g' \
	-e 's|/etc/srld|$(sysconfdir)/srld|g' -e 's|/var/lib/srld|$(localstatedir)/lib/srld|g'
INSTALLED_CONFIG = $(DESTDIR)$(sysconfdir)/srld.yaml

install-data-hook:
	$(RELOCATE) -i "$(DESTDIR)$(systemdsystemunitdir)/srld.service" \
		"$(DESTDIR)$(sysusersdir)/srld.conf" "$(DESTDIR)$(tmpfilesdir)/srld.conf" \
		"$(DESTDIR)$(man8dir)/srld.8" "$(DESTDIR)$(man5dir)/srld.yaml.5"
	$(MKDIR_P) "$(DESTDIR)$(sysconfdir)" "$(DESTDIR)$(localstatedir)/lib/srld/topologies"
	test -e "$(INSTALLED_CONFIG)" || test -L "$(INSTALLED_CONFIG)" || \
		(umask 022 && $(RELOCATE) $(srcdir)/etc/srld.yaml >"$(INSTALLED_CONFIG)")

# A configuration that was edited stays.
uninstall-hook:
	if $(RELOCATE) $(srcdir)/etc/srld.yaml | cmp -s - "$(INSTALLED_CONFIG)"; then \
		rm "$(INSTALLED_CONFIG)"; fi
