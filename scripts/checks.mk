# Tests, lint, fuzzing and the benchmark.

.PHONY: test test-unit test-program test-sanitize test-slurm test-mpich lint fuzz bench

# Each tests/unit/test_*.c is a cmocka program; the other files there serve them all.
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(sort $(wildcard tests/unit/test_*.c)))
UNIT_SUPPORT := $(filter-out $(BUILD)/obj/tests/unit/test_%,$(call objects_of,tests/unit))

$(BUILD)/obj/tests/unit/%.o: ALL_CFLAGS += $(call cflags_of,cmocka)
$(BUILD)/tests/unit/%: $(BUILD)/obj/tests/unit/%.o $(UNIT_SUPPORT) $(API) $(CORE)
	$(call step,LINK) $(CC) $(CFLAGS) $(LDFLAGS) -pthread $^ $(call libs_of,cmocka,-lcmocka) $(CORE_LIBS) $(LDLIBS) -o $@

PYTEST = EBOC=$(abspath $(BUILD))/eboc $(PYTHON) -m pytest -q -p no:cacheprovider
PROGRAM_TESTS := $(wildcard tests/program/test_*.py)
PYTHON_TESTS := $(PROGRAM_TESTS) tests/reference tests/report tests/python \
	$(wildcard tests/cluster/test_survival*.py)

# Each suite is a target of its own, so that `make -j` runs them side by side.
UNIT_RUNS := $(addprefix run/,$(UNIT_TESTS))
PYTHON_RUNS := $(addprefix run/,$(PYTHON_TESTS))
.PHONY: $(UNIT_RUNS) $(PYTHON_RUNS)

# Prints a suite's output in one piece.
in_one_piece = started=$$(date +%s); output=$$($(1) 2>&1); status=$$?; \
	printf '%s\n%s took %d s\n' "$$output" $* $$(($$(date +%s) - started)); exit $$status

test: test-unit test-program
test-unit: $(UNIT_RUNS)
test-program: $(PYTHON_RUNS)

$(UNIT_RUNS): run/%: %
	@$(call in_one_piece,$*)

$(PYTHON_RUNS): run/%: all
	@$(call in_one_piece,$(PYTEST) $(PYTEST_OPTIONS) $*)

# The unit tests, with fewer random models, and the tests of the program that start no MPI: Open MPI
# leaks by design. test_sddp only takes long over code that the others reach.
SANITIZERS := -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
test-sanitize:
	MIXTURES=3 SEEDS=1 SHAPES=3 STAGES=22 \
		$(MAKE) test BUILD=$(BUILD)/sanitize CFLAGS='-O1 -g $(SANITIZERS)' \
		PYTHON_TESTS='$(shell grep -L "^pytestmark.*unsanitized" $(PROGRAM_TESTS))' \
		PYTEST_OPTIONS='-m "not unsanitized"' \
		UNIT_TESTS='$(patsubst $(BUILD)/%,$(BUILD)/sanitize/%,$(filter-out %/test_sddp,$(UNIT_TESTS)))'

test-slurm: $(BUILD)/eboc
	@scripts/deps slurm
	$(PYTEST) tests/cluster/test_slurm.py tests/cluster/test_two_hosts.py

# Only src/parallel knows MPI, so the other objects serve both builds.
MPICH_CC ?= mpicc.mpich
MPICH_RUN ?= mpiexec.mpich
PARALLEL := $(call objects_of,src/parallel)

$(BUILD)/obj/mpich/parallel/%.o: src/parallel/%.c Makefile
	$(call step,CC  ) $(MPICH_CC) $(ALL_CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/mpich/eboc: $(subst /obj/src/,/obj/mpich/,$(PARALLEL)) $(filter-out $(PARALLEL),$(PROGRAM)) $(CORE)
	$(call step,LINK) $(MPICH_CC) $(CFLAGS) $(LDFLAGS) -pthread $^ $(HDF5_LIBS) $(CORE_LIBS) $(LDLIBS) -o $@

test-mpich:
	@command -v $(MPICH_CC) >/dev/null || scripts/deps mpich
	@$(MAKE) --no-print-directory $(BUILD)/mpich/eboc
	EBOC=$(abspath $(BUILD))/mpich/eboc MPICH_RUN=$(MPICH_RUN) \
		$(PYTHON) -m pytest -q -p no:cacheprovider tests/cluster/test_mpich.py

FUZZ_SECONDS ?= 600
fuzz:
	@scripts/deps fuzz
	tests/fuzz/run $(BUILD)/fuzz $(FUZZ_SECONDS)

# What Debian does not package goes into a virtual environment under $(BUILD).
$(BUILD)/venv-%/ready: scripts/%-requirements.txt | $(AFTER_DEPS)
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/pip install --quiet --requirement $<
	@touch $@

C_FILES := $(wildcard include/*/*.h src/*/*.[ch] src/*/*/*.[ch] tests/*/*.[ch] docs/*.c)
SHELL_FILES := .ci/run scripts/deps tests/fuzz/run $(wildcard jobs/*.sbatch jobs/*.sh)
LINTERS := $(BUILD)/venv-lint/bin

# The paths to follow through one function. Clang's full budget would take most of the CI's time.
ANALYZER_BUDGET ?= -Xclang -analyzer-config -Xclang max-nodes=50000
$(BUILD)/tidy/%.ok: %.c .clang-tidy $(filter %.h,$(C_FILES))
	@mkdir -p $(@D)
	@clang-tidy --quiet $< -- $(ANALYZER_BUDGET) $(LANGUAGE) $(WARNINGS) $(CORE_CFLAGS) $(HDF5_CFLAGS) \
		$(call cflags_of,mpi) >$@ 2>&1 || { cat $@; exit 1; }

lint: $(BUILD)/venv-lint/ready $(patsubst %.c,$(BUILD)/tidy/%.ok,$(filter %.c,$(C_FILES)))
	@clang-format --dry-run --Werror $(C_FILES)
	shellcheck -x $(SHELL_FILES)
	$(LINTERS)/ruff check --no-cache analysis tests
	$(LINTERS)/ruff format --no-cache --check analysis tests
	$(LINTERS)/mypy --strict --config-file analysis/pyproject.toml --cache-dir $(BUILD)/mypy analysis/eboc

# The wrapper counts LP solves; see tests/bench/lp_count.c.
$(BUILD)/bench: $(call objects_of,tests/bench) $(CORE)
	$(call step,LINK) $(CC) $(CFLAGS) $(LDFLAGS) -Wl,--wrap=lp_solve -pthread $^ $(CORE_LIBS) $(LDLIBS) -o $@

bench: $(BUILD)/eboc $(BUILD)/bench
	@scripts/deps bench
	@$(MAKE) --silent $(BUILD)/venv-bench/ready
	BUILD=$(BUILD) $(BUILD)/venv-bench/bin/python tests/bench/run.py $(SECTIONS)
