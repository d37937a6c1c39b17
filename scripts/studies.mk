# Targets that run studies and draw them.

# The first Python that has the report's libraries. Debian's packages serve /usr/bin/python3.
PYTHON ?= $(call once,PYTHON,$(shell for python in /usr/bin/python3 python3; do \
	$$python -c 'import h5py, matplotlib' 2>/dev/null && break; done; echo $$python))
export PYTHONPATH := $(CURDIR)/analysis$(if $(PYTHONPATH),:$(PYTHONPATH))

# Open MPI refuses to run as root unless it is told twice.
export OMPI_ALLOW_RUN_AS_ROOT := 1
export OMPI_ALLOW_RUN_AS_ROOT_CONFIRM := 1
RANKS ?= $(shell nproc)
LAUNCH ?= mpirun --oversubscribe -n $(RANKS)

.PHONY: demo paper

demo: $(BUILD)/eboc
	$(LAUNCH) $< run data/figure1.yaml -o $(BUILD)/demo.h5 --force
	$(PYTHON) -m eboc $(BUILD)/demo.h5 -o $(BUILD)/demo

paper: $(BUILD)/eboc
	EBOC=$< REPORT='$(PYTHON) -m eboc' LAUNCH='$(LAUNCH)' OUT=$(BUILD)/paper bash jobs/paper.sbatch
