noinst_LTLIBRARIES += libconsole.la
libconsole_la_SOURCES = \
	src/console/args.c src/console/args.h \
	src/console/console.c src/console/console.h \
	src/console/help.c src/console/help.h \
	src/console/parse.c src/console/parse.h

bin_PROGRAMS += srl
srl_SOURCES = \
	src/cli/analyze.c \
	src/cli/assess.c src/cli/assess.h \
	src/cli/commands.h \
	src/cli/convert.c \
	src/cli/draw.c \
	src/cli/job.c src/cli/job.h \
	src/cli/main.c \
	src/cli/meter.c src/cli/meter.h \
	src/cli/remarks.c src/cli/remarks.h \
	src/cli/repair.c
srl_LDFLAGS = -pthread
srl_LDADD = libconsole.la libreport.la libsrl-internal.la

dist_man_MANS += man/srl.1

# bash-completion loads a file by the name of its command.
bashcompletion_DATA = completion/srl completion/srld completion/srld-query
$(bashcompletion_DATA): completion/srl.bash
	$(AM_V_GEN)$(MKDIR_P) completion && cp $(srcdir)/completion/srl.bash $@
CLEANFILES += $(bashcompletion_DATA)
EXTRA_DIST += completion/srl.bash

exampledir = $(docdir)/examples
dist_example_DATA = \
	examples/cautious.yaml \
	examples/drones.mtx \
	examples/fabric.clab.yml \
	examples/microgrid.graphml \
	examples/paper.mtx \
	examples/water-plant.yaml
candidatesdir = $(exampledir)/candidates
dist_candidates_DATA = examples/candidates/water-plant.yaml
