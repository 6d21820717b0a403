ACLOCAL_AMFLAGS = -I m4

AM_CPPFLAGS = -include build-config.h -I$(srcdir)/include -I$(srcdir)/src -I$(srcdir) \
	-DSYSCONFDIR='"$(sysconfdir)"' -DLOCALSTATEDIR='"$(localstatedir)"' \
	$(LIBXML_CFLAGS) $(YAML_CFLAGS) $(ZLIB_CFLAGS) $(XXHASH_CFLAGS) $(SQLITE_CFLAGS) \
	$(ZSTD_CFLAGS) $(SYSTEMD_CFLAGS) $(CURL_CFLAGS) $(LAPACKE_CFLAGS)
AM_CFLAGS = -std=c11 -fno-semantic-interposition $(WARNINGS)

bin_PROGRAMS = srl srld srld-query
lib_LTLIBRARIES = libsrl.la
noinst_LTLIBRARIES = libsrl-internal.la libconsole.la libreport.la libstore.la libconfig.la \
	libdaemon.la
dist_man_MANS = man/srl.1 man/srld.8 man/srld-query.1 man/srld.yaml.5
EXTRA_DIST = README.md CONTRIBUTING.md bench completion/srl.bash debian docs etc/srld.yaml \
	scripts setup.cfg tests/e2e tests/fuzz tests/samples tests/system

# ---- libsrl

# The installed library exports the names that start with srl_, and nothing else.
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

# The programs and tests link this archive, which keeps the internal symbols.
libsrl_internal_la_LIBADD = $(LIBXML_LIBS) $(YAML_LIBS) $(ZLIB_LIBS) $(XXHASH_LIBS) -lm
libsrl_internal_la_SOURCES = \
	src/base/buffer.c src/base/buffer.h \
	src/base/clock.c src/base/clock.h \
	src/base/duration.c src/base/duration.h \
	src/base/error.c src/base/error.h \
	src/base/memory.c src/base/memory.h \
	src/base/names.c src/base/names.h \
	src/base/number.c src/base/number.h \
	src/base/outfile.c src/base/outfile.h \
	src/base/strings.c src/base/strings.h \
	src/base/suggest.c src/base/suggest.h \
	src/base/timestamp.c src/base/timestamp.h \
	src/base/utf8.c src/base/utf8.h \
	src/core/bitset.h \
	src/core/builder.c \
	src/core/critical/components.c src/core/critical/components.h \
	src/core/critical/critical.c \
	src/core/critical/evacuation.c src/core/critical/evacuation.h \
	src/core/critical/seating.c src/core/critical/seating.h \
	src/core/flow/flow.c src/core/flow/flow.h \
	src/core/flow/greedy.c \
	src/core/flow/paths.c \
	src/core/flow/relabel.c \
	src/core/flow/residual.c src/core/flow/residual.h \
	src/core/pattern.c src/core/pattern.h \
	src/core/plain/balance.c src/core/plain/balance.h \
	src/core/plain/branching.c src/core/plain/branching.h \
	src/core/plain/cut.c src/core/plain/cut.h \
	src/core/plain/effort.c src/core/plain/effort.h \
	src/core/plain/elimination.c src/core/plain/elimination.h \
	src/core/plain/relaxation.c src/core/plain/relaxation.h \
	src/core/plain/resilience.c \
	src/core/repair/agenda.c src/core/repair/agenda.h \
	src/core/repair/candidates.c src/core/repair/candidates.h \
	src/core/repair/forest.c src/core/repair/forest.h \
	src/core/repair/obstacle.c src/core/repair/obstacle.h \
	src/core/repair/repair.c src/core/repair/repair.h \
	src/core/repair/repair_any.c src/core/repair/repair_any.h \
	src/core/repair/reroute.c src/core/repair/reroute.h \
	src/core/sparsity.c src/core/sparsity.h \
	src/core/strong/analysis.c src/core/strong/analysis.h \
	src/core/strong/bottleneck.c src/core/strong/bottleneck.h \
	src/core/strong/group.c src/core/strong/group.h \
	src/core/strong/hotspot.c src/core/strong/hotspot.h \
	src/core/strong/isolate.c src/core/strong/isolate.h \
	src/core/strong/level.c src/core/strong/level.h \
	src/core/strong/matchings.c src/core/strong/matchings.h \
	src/core/verify.c src/core/verify.h \
	formats/choice.c formats/choice.h \
	formats/dot.c \
	formats/draft.c formats/draft.h \
	formats/failures.c formats/failures.h \
	formats/files.h \
	formats/format.c formats/format.h \
	formats/graph/attributes.c formats/graph/attributes.h \
	formats/graph/graph.c formats/graph/graph.h \
	formats/graph/incidence.c formats/graph/incidence.h \
	formats/graph/labels.c formats/graph/labels.h \
	formats/graph/mapping.c formats/graph/mapping.h \
	formats/graph/selector.c formats/graph/selector.h \
	formats/graph/sides.c formats/graph/sides.h \
	formats/graphml/data.c formats/graphml/data.h \
	formats/graphml/keys.c formats/graphml/keys.h \
	formats/graphml/read.c \
	formats/graphml/write.c \
	formats/graphml/xml.c formats/graphml/xml.h \
	formats/limits.h \
	formats/mtx/header.c formats/mtx/header.h \
	formats/mtx/lines.c formats/mtx/lines.h \
	formats/mtx/read.c \
	formats/mtx/value.c formats/mtx/value.h \
	formats/mtx/write.c \
	formats/name_queue.h \
	formats/options.c formats/options.h \
	formats/read.c \
	formats/reading.c formats/reading.h \
	formats/text/bytes.c formats/text/bytes.h \
	formats/text/glob.c formats/text/glob.h \
	formats/text/input.c formats/text/input.h \
	formats/text/quote.c formats/text/quote.h \
	formats/text/span.c formats/text/span.h \
	formats/write.c \
	formats/yaml/aliases.c formats/yaml/aliases.h \
	formats/yaml/document.c formats/yaml/document.h \
	formats/yaml/events.c formats/yaml/events.h \
	formats/yaml/json_syntax.c \
	formats/yaml/lab.c formats/yaml/lab.h \
	formats/yaml/lab_settings.c formats/yaml/lab_settings.h \
	formats/yaml/native.c formats/yaml/native.h \
	formats/yaml/node_link.c formats/yaml/node_link.h \
	formats/yaml/read.c \
	formats/yaml/token.h \
	formats/yaml/write.c \
	formats/yaml/yaml_syntax.c \
	src/result/assessment.c src/result/assessment.h

# ---- What the programs share

libconsole_la_SOURCES = \
	src/console/args.c src/console/args.h \
	src/console/console.c src/console/console.h \
	src/console/help.c src/console/help.h \
	src/console/parse.c src/console/parse.h

libreport_la_SOURCES = \
	src/report/changes.c src/report/changes.h \
	src/report/chart.c src/report/chart.h \
	src/report/escape.c src/report/escape.h \
	src/report/fields.c src/report/fields.h \
	src/report/history_phrases.c src/report/history_phrases.h \
	src/report/ink.h \
	src/report/json.c src/report/json.h \
	src/report/lists.c src/report/lists.h \
	src/report/members.c src/report/members.h \
	src/report/page.c src/report/page.h \
	src/report/page/parts.h \
	src/report/page/section.c \
	src/report/page/style.c \
	src/report/phrases.c src/report/phrases.h \
	src/report/phrases_bottleneck.c \
	src/report/picture/canvas.c src/report/picture/canvas.h \
	src/report/picture/diagram.c src/report/picture/diagram.h \
	src/report/picture/plot.c src/report/picture/plot.h \
	src/report/picture/sketch.c src/report/picture/sketch.h \
	src/report/picture/untangle.c src/report/picture/untangle.h \
	src/report/svg.c src/report/svg.h \
	src/report/table.c src/report/table.h \
	src/report/text.c src/report/text.h \
	src/report/wrap.c src/report/wrap.h

libstore_la_LIBADD = $(SQLITE_LIBS) $(ZSTD_LIBS) $(XXHASH_LIBS)
libstore_la_SOURCES = \
	src/store/bytes.c src/store/bytes.h \
	src/store/codec.h \
	src/store/codec_details.c \
	src/store/codec_pattern.c \
	src/store/compress.c src/store/compress.h \
	src/store/difference.c src/store/difference.h \
	src/store/digest.h \
	src/store/events.c src/store/events.h \
	src/store/history.c src/store/history.h \
	src/store/lock.c src/store/lock.h \
	src/store/reader.c src/store/reader.h \
	src/store/reader/change.c src/store/reader/change.h \
	src/store/reader/events.c src/store/reader/events.h \
	src/store/reader/overview.c src/store/reader/overview.h \
	src/store/reader/records.c src/store/reader/records.h \
	src/store/reader/select.h \
	src/store/reserve.c src/store/reserve.h \
	src/store/retention.c src/store/retention.h \
	src/store/schema.c src/store/schema.h \
	src/store/snapshot.c src/store/snapshot.h \
	src/store/sql.c src/store/sql.h \
	src/store/state.c src/store/state.h

# As much of the configuration as srld-query needs, which is neither libcurl nor libsystemd.
libconfig_la_SOURCES = \
	src/daemon/config/database.c src/daemon/config/database.h \
	src/daemon/config/document.c src/daemon/config/document.h \
	src/daemon/config/values.c src/daemon/config/values.h

# ---- The programs

srl_LDFLAGS = -pthread
srl_LDADD = libconsole.la libreport.la libsrl-internal.la
srl_SOURCES = \
	src/cli/analyze.c \
	src/cli/assess.c src/cli/assess.h \
	src/cli/commands.h \
	src/cli/convert.c \
	src/cli/draw.c \
	src/cli/indices.c src/cli/indices.h \
	src/cli/job.c src/cli/job.h \
	src/cli/main.c \
	src/cli/meter.c src/cli/meter.h \
	src/cli/passivate.c \
	src/cli/remarks.c src/cli/remarks.h \
	src/cli/repair.c \
	src/passivity/coupling.c src/passivity/coupling.h \
	src/passivity/factor.c src/passivity/factor.h \
	src/passivity/lanczos.c src/passivity/lanczos.h \
	src/passivity/passivation.c src/passivity/passivation.h \
	src/passivity/rehearsal.c src/passivity/rehearsal.h \
	src/passivity/routines.c src/passivity/routines.h

srld_query_LDADD = libconfig.la libconsole.la libreport.la libstore.la libsrl-internal.la
srld_query_SOURCES = \
	src/query/alerts.c \
	src/query/check.c \
	src/query/commands.h \
	src/query/diff.c \
	src/query/export.c \
	src/query/history.c \
	src/query/list.c \
	src/query/lookup.c src/query/lookup.h \
	src/query/main.c \
	src/query/matching.c src/query/matching.h \
	src/query/nagios.c src/query/nagios.h \
	src/query/output.c src/query/output.h \
	src/query/query.c src/query/query.h \
	src/query/report.c \
	src/query/show.c \
	src/query/trend.c src/query/trend.h \
	src/query/when.c src/query/when.h

srld_LDADD = libdaemon.la libconsole.la libreport.la libsrl-internal.la
srld_SOURCES = src/daemon/main.c

libdaemon_la_LIBADD = libconfig.la libstore.la $(CURL_LIBS) $(SYSTEMD_LIBS)
libdaemon_la_SOURCES = \
	src/daemon/alerts.c src/daemon/alerts.h \
	src/daemon/config.c src/daemon/config.h \
	src/daemon/config/rules.c \
	src/daemon/config/sections.h \
	src/daemon/config/sinks.c \
	src/daemon/config/sources.c \
	src/daemon/content.h \
	src/daemon/directory/intake.c src/daemon/directory/intake.h \
	src/daemon/directory/probe.c src/daemon/directory/probe.h \
	src/daemon/directory/walk.c src/daemon/directory/walk.h \
	src/daemon/directory/watcher.c src/daemon/directory/watcher.h \
	src/daemon/job.c src/daemon/job.h \
	src/daemon/job_input.c src/daemon/job_input.h \
	src/daemon/ledger.c src/daemon/ledger.h \
	src/daemon/line.c src/daemon/line.h \
	src/daemon/log.c src/daemon/log.h \
	src/daemon/loop.c src/daemon/loop.h \
	src/daemon/map.c src/daemon/map.h \
	src/daemon/metrics.c src/daemon/metrics.h \
	src/daemon/missing.c src/daemon/missing.h \
	src/daemon/monitor.c src/daemon/monitor.h \
	src/daemon/outbox.c src/daemon/outbox.h \
	src/daemon/outcome.c src/daemon/outcome.h \
	src/daemon/process.c src/daemon/process.h \
	src/daemon/publisher.c src/daemon/publisher.h \
	src/daemon/recorder.c src/daemon/recorder.h \
	src/daemon/rescue.c src/daemon/rescue.h \
	src/daemon/route.c src/daemon/route.h \
	src/daemon/run.c src/daemon/run.h \
	src/daemon/scheduler.c src/daemon/scheduler.h \
	src/daemon/settings.c src/daemon/settings.h \
	src/daemon/sink.c src/daemon/sink.h \
	src/daemon/sinks/alertmanager.c \
	src/daemon/sinks/curl_loop.c src/daemon/sinks/curl_loop.h \
	src/daemon/sinks/exec.c \
	src/daemon/sinks/headers.c src/daemon/sinks/headers.h \
	src/daemon/sinks/http.c src/daemon/sinks/http.h \
	src/daemon/sinks/journal.c \
	src/daemon/sinks/kind.c src/daemon/sinks/kind.h \
	src/daemon/sinks/trial.c \
	src/daemon/sinks/webhook.c \
	src/daemon/source.h \
	src/daemon/source_directory.c \
	src/daemon/source_sqlite.c \
	src/daemon/source_types.c \
	src/daemon/sources.c src/daemon/sources.h \
	src/daemon/sources/health.c \
	src/daemon/sources/holdings.c \
	src/daemon/sources/state.h \
	src/daemon/stamp.h \
	src/daemon/table/links.c src/daemon/table/links.h \
	src/daemon/table/rows.c src/daemon/table/rows.h \
	src/daemon/table/shape.c src/daemon/table/shape.h \
	src/daemon/topology.c src/daemon/topology.h \
	src/daemon/watch.c src/daemon/watch.h \
	src/daemon/worker.c src/daemon/worker.h

# ---- Data

nobase_dist_doc_DATA = \
	examples/candidates/water-plant.yaml \
	examples/cautious.yaml \
	examples/drones.mtx \
	examples/fabric.clab.yml \
	examples/microgrid.graphml \
	examples/paper.mtx \
	examples/passivation.mtx \
	examples/water-plant.yaml

# bash-completion loads a file by the name of its command.
bashcompletion_DATA = completion/srl completion/srld completion/srld-query
CLEANFILES = $(bashcompletion_DATA)
$(bashcompletion_DATA): completion/srl.bash
	$(AM_V_GEN)$(MKDIR_P) completion && cp $(srcdir)/completion/srl.bash $@

tmpfilesdir = $(prefix)/lib/tmpfiles.d
dist_systemdsystemunit_DATA = systemd/srld.service
dist_sysusers_DATA = systemd/sysusers.d/srld.conf
dist_tmpfiles_DATA = systemd/tmpfiles.d/srld.conf
dist_pkgdata_DATA = etc/prometheus-rules.yaml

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

# ---- Unit tests

TESTS = $(check_PROGRAMS)
# The wraps let a test fail any one allocation; see tests/unit/support/allocation.h.
UNIT_LINKING = -no-install -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc
UNIT_LIBS = tests/libsupport.la libsrl-internal.la $(CHECK_LIBS)

if HAVE_CHECK
check_LTLIBRARIES = tests/libsupport.la
check_PROGRAMS = \
	tests/test-base \
	tests/test-core \
	tests/test-plain \
	tests/test-formats \
	tests/test-report \
	tests/test-query \
	tests/test-daemon \
	tests/test-service
else
check-local:
	@echo "make check needs the Check library; install it and run configure again" >&2; exit 1
endif

tests_libsupport_la_SOURCES = \
	tests/unit/support/allocation.c tests/unit/support/allocation.h \
	tests/unit/support/patterns.c tests/unit/support/patterns.h \
	tests/unit/support/random.c tests/unit/support/random.h \
	tests/unit/support/round_trip.c tests/unit/support/round_trip.h \
	tests/unit/support/runner.c tests/unit/support/runner.h

tests_test_base_SOURCES = tests/unit/base/test_base.c
tests_test_base_LDADD = $(UNIT_LIBS)
tests_test_base_LDFLAGS = $(UNIT_LINKING)

tests_test_core_SOURCES = \
	tests/unit/core/main.c \
	tests/unit/core/oracle.c tests/unit/core/oracle.h \
	tests/unit/core/suites.h \
	tests/unit/core/test_analysis.c \
	tests/unit/core/test_flow.c \
	tests/unit/core/test_pattern.c \
	tests/unit/core/test_repair.c \
	tests/unit/core/test_verify.c
tests_test_core_LDADD = $(UNIT_LIBS)
tests_test_core_LDFLAGS = $(UNIT_LINKING)

tests_test_plain_SOURCES = \
	tests/unit/plain/cases.c tests/unit/plain/cases.h \
	tests/unit/plain/test_critical.c \
	tests/unit/plain/test_resilience.c
tests_test_plain_LDADD = $(UNIT_LIBS)
tests_test_plain_LDFLAGS = $(UNIT_LINKING)

tests_test_formats_SOURCES = tests/unit/formats/test_formats.c
tests_test_formats_LDADD = $(UNIT_LIBS)
tests_test_formats_LDFLAGS = $(UNIT_LINKING)

tests_test_report_SOURCES = tests/unit/report/test_report.c
tests_test_report_LDADD = libreport.la $(UNIT_LIBS)
tests_test_report_LDFLAGS = $(UNIT_LINKING)

tests_test_query_SOURCES = \
	tests/unit/query/test_query.c \
	src/query/matching.c \
	src/query/trend.c \
	src/query/when.c
tests_test_query_LDADD = libreport.la $(UNIT_LIBS)
tests_test_query_LDFLAGS = $(UNIT_LINKING)

tests_test_daemon_SOURCES = \
	tests/unit/daemon/cases.c tests/unit/daemon/cases.h \
	tests/unit/daemon/test_codec.c \
	tests/unit/daemon/test_parts.c \
	tests/unit/daemon/test_schema.c
tests_test_daemon_LDADD = libdaemon.la libreport.la $(UNIT_LIBS)
tests_test_daemon_LDFLAGS = $(UNIT_LINKING)

tests_test_service_SOURCES = \
	tests/unit/service/cases.c tests/unit/service/cases.h \
	tests/unit/service/test_config.c \
	tests/unit/service/test_sink.c
tests_test_service_LDADD = libdaemon.la libreport.la $(UNIT_LIBS)
tests_test_service_LDFLAGS = $(UNIT_LINKING)
