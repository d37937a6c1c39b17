# `make` builds build/eboc and never installs anything. README.md lists the other targets.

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
CORE_CFLAGS ?= $(call once,CORE_CFLAGS,$(call cflags_of,gsl) $(call cflags_of,yaml-0.1) $(call cflags_of,glpk))
CORE_LIBS ?= $(call once,CORE_LIBS,$(call libs_of,gsl,-lgsl -lgslcblas) $(call libs_of,yaml-0.1,-lyaml) $(call libs_of,glpk,-lglpk) -lm)
HDF5_CFLAGS ?= $(call once,HDF5_CFLAGS,$(call cflags_of,hdf5))
HDF5_LIBS ?= $(call once,HDF5_LIBS,$(call libs_of,hdf5,-lhdf5))

# Results repeat to the bit only if the compiler neither fuses nor reorders arithmetic, so these
# flags come after the user's.
WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes
LANGUAGE := -std=c11 -D_DEFAULT_SOURCE -D_XOPEN_SOURCE=700 -D_FILE_OFFSET_BITS=64 -Iinclude -Isrc
ALL_CFLAGS = $(LANGUAGE) $(WARNINGS) $(CPPFLAGS) $(CORE_CFLAGS) $(CFLAGS) \
	-ffp-contract=off -fno-fast-math -fno-trapping-math -fPIC -fvisibility=hidden -pthread

objects_of = $(patsubst %.c,$(BUILD)/obj/%.o,$(sort $(wildcard $(addsuffix /*.c,$(1)))))
CORE := $(call objects_of,$(addprefix src/,base lp model belief solver exact sddp study input))
API := $(call objects_of,src/api)
STORE := $(call objects_of,src/store)
PROGRAM := $(call objects_of,src/parallel src/cli)

.DELETE_ON_ERROR:
.SECONDARY:
.PHONY: all test-unit clean

all: $(BUILD)/eboc $(BUILD)/libeboc.so

COMPILER = $(CC)
$(BUILD)/obj/src/parallel/%.o: COMPILER = $(MPICC)
$(BUILD)/obj/src/store/%.o: ALL_CFLAGS += $(HDF5_CFLAGS)

$(BUILD)/obj/%.o: %.c Makefile | $(filter deps,$(MAKECMDGOALS))
	@mkdir -p $(@D)
	@echo "  CC    $<"
	@$(COMPILER) $(ALL_CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/eboc: $(PROGRAM) $(STORE) $(CORE)
	@echo "  LINK  $@"
	@$(MPICC) $(CFLAGS) $(LDFLAGS) -pthread $^ $(HDF5_LIBS) $(CORE_LIBS) $(LDLIBS) -o $@

SONAME := libeboc.so.1
$(BUILD)/libeboc.so: $(API) $(CORE)
	@echo "  LINK  $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(SONAME) $^ $(CORE_LIBS) $(LDLIBS) -o $(BUILD)/$(SONAME)
	@ln -sf $(SONAME) $@

# Each tests/unit/test_*.c is a cmocka program; the other files there serve them all.
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(sort $(wildcard tests/unit/test_*.c)))
UNIT_SUPPORT := $(filter-out $(BUILD)/obj/tests/unit/test_%,$(call objects_of,tests/unit))

$(BUILD)/obj/tests/unit/%.o: ALL_CFLAGS += $(call cflags_of,cmocka)
$(BUILD)/tests/unit/%: $(BUILD)/obj/tests/unit/%.o $(UNIT_SUPPORT) $(CORE)
	@mkdir -p $(@D)
	@echo "  LINK  $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(call libs_of,cmocka,-lcmocka) $(CORE_LIBS) $(LDLIBS) -o $@

test-unit: $(UNIT_TESTS)
	@set -e; for test in $^; do $$test; done

clean:
	rm -rf $(BUILD)

-include $(wildcard $(BUILD)/obj/*/*.d $(BUILD)/obj/*/*/*.d)
