# `make` builds the program and the library, and never installs anything.
# docs/building.md lists the other targets and the variables.

VERSION := $(shell sed -n 's/.*EBOC_VERSION "\(.*\)"/\1/p' src/base/version.h)
BUILD ?= build
CFLAGS ?= -O3 -g
MPICC ?= mpicc
PKG_CONFIG ?= pkg-config

# Each library is found by pkg-config, or else on the compiler's own paths. Any of these variables
# can be set by hand. They are worked out at first use, which may be after `make deps`.
once = $(eval $(1) := $(2))$($(1))
cflags_of = $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(1) 2>/dev/null))
libs_of = $(shell $(PKG_CONFIG) --libs $(1) 2>/dev/null || echo $(2))
CORE_CFLAGS ?= $(call once,CORE_CFLAGS,$(foreach name,gsl yaml-0.1 glpk,$(call cflags_of,$(name))))
CORE_LIBS ?= $(call once,CORE_LIBS,$(call libs_of,gsl,-lgsl -lgslcblas) \
	$(call libs_of,yaml-0.1,-lyaml) $(call libs_of,glpk,-lglpk) -lm)
HDF5_CFLAGS ?= $(call once,HDF5_CFLAGS,$(call cflags_of,hdf5))
HDF5_LIBS ?= $(call once,HDF5_LIBS,$(call libs_of,hdf5,-lhdf5))

# Results repeat to the bit only if the compiler neither fuses nor reorders arithmetic, so those
# flags come after the user's.
WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes $(if $(WERROR),-Werror)
LANGUAGE := -std=c11 -D_DEFAULT_SOURCE -D_XOPEN_SOURCE=700 -D_FILE_OFFSET_BITS=64 -Iinclude -Isrc
ALL_CFLAGS = $(LANGUAGE) $(WARNINGS) $(CPPFLAGS) $(CORE_CFLAGS) $(CFLAGS) \
	-ffp-contract=off -fno-fast-math -fno-trapping-math -fPIC -fvisibility=hidden -pthread

objects_of = $(patsubst %.c,$(BUILD)/obj/%.o,$(sort $(wildcard $(addsuffix /*.c,$(1)))))
CORE := $(call objects_of,$(addprefix src/,base vector lp model belief scenario solver exact sddp sddp/* agent study table input check backtest decision))
API := $(call objects_of,src/api)
PROGRAM := $(call objects_of,src/store src/parallel src/cli) $(BUILD)/obj/source_sum.o
SONAME := libeboc.so.1

# If `deps` is asked for, all else waits for it, even under -j.
AFTER_DEPS := $(filter deps,$(MAKECMDGOALS))

.DELETE_ON_ERROR:
.SECONDARY:
.PHONY: all deps clean

all: $(BUILD)/eboc $(BUILD)/libeboc.so

deps:
	@scripts/deps build

COMPILER = $(CC)
$(BUILD)/obj/src/parallel/%.o: COMPILER = $(MPICC)
$(BUILD)/obj/src/store/%.o: ALL_CFLAGS += $(HDF5_CFLAGS)

# V=1 shows the commands.
step = $(if $(V),,@echo "  $(1) $@" &&) mkdir -p $(@D) &&

$(BUILD)/obj/%.o: %.c Makefile | $(AFTER_DEPS)
	$(call step,CC  ) $(COMPILER) $(ALL_CFLAGS) -MMD -MP -c $< -o $@

# A checksum of the sources tells two builds of one version apart; see src/store/build.h.
SOURCES := $(sort $(wildcard src/*/*.[ch] src/*/*/*.[ch]))
$(BUILD)/obj/source_sum.o: $(SOURCES) | $(AFTER_DEPS)
	$(call step,CC  ) cat $(SOURCES) | cksum | sed 's/ .*/";/; s/^/const char build_source_sum[] = "/' | \
		$(CC) $(ALL_CFLAGS) -x c -c - -o $@

$(BUILD)/eboc: $(PROGRAM) $(CORE)
	$(call step,LINK) $(MPICC) $(CFLAGS) $(LDFLAGS) -pthread $^ $(HDF5_LIBS) $(CORE_LIBS) $(LDLIBS) -o $@

$(BUILD)/$(SONAME): $(API) $(CORE)
	$(call step,LINK) $(CC) $(CFLAGS) $(LDFLAGS) -shared -pthread -Wl,-soname,$(SONAME) $^ $(CORE_LIBS) $(LDLIBS) -o $@

$(BUILD)/libeboc.so: $(BUILD)/$(SONAME)
	@ln -sf $(SONAME) $@

clean:
	rm -rf $(BUILD)

include scripts/studies.mk scripts/checks.mk scripts/release.mk
-include $(wildcard $(BUILD)/obj/*/*/*.d $(BUILD)/obj/*/*/*/*.d)
