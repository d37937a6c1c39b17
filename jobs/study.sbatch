#!/bin/bash
# One study on many nodes. Before the time limit it saves its work and requeues itself.
#
#     sbatch jobs/study.sbatch STUDY.yaml [OPTION of eboc run]...
#
# ---- Site settings. The environment and the options of sbatch override them. ----
#SBATCH --job-name=eboc
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=32
#SBATCH --time=04:00:00
##SBATCH --account=NAME
##SBATCH --partition=NAME
#SBATCH --signal=B:USR1@300
#SBATCH --requeue
#SBATCH --open-mode=append
: "${MODULES:=}"        # to load first, such as "openmpi hdf5"
: "${LAUNCH=mpirun}"    # or "srun --mpi=pmix --kill-on-bad-exit=1"
: "${OUT:=results}"     # the folder for STUDY.h5
: "${EBOC:=}"           # by default the checkout's build/eboc, or else eboc on the PATH
: "${GRACE:=240}"       # seconds for the work in hand after the warning; less than --signal gives
: "${MOST_REQUEUES:=20}"
# ---- End of site settings ----

# shellcheck disable=SC2086 # a list of names
[[ ! $MODULES ]] || module load $MODULES || exit 1

# sbatch runs a copy of this script, so common.sh is also sought beside the original and eboc.
original=${SLURM_JOB_ID:+$(scontrol show job "$SLURM_JOB_ID" | sed -n 's/^ *Command=//p;T;q')}
program=$(readlink -f "$(command -v "${EBOC:-eboc}")")
for jobs in "$(dirname "$0")" "$(dirname "${original%%.sbatch *}")" \
    "${program%/*/*}"/{share/eboc/jobs,jobs}; do
    [[ -f $jobs/common.sh && -f $jobs/paper.sbatch ]] && break
done
# shellcheck source-path=SCRIPTDIR source=common.sh
source "$jobs/common.sh" || { echo "eboc job: put eboc on the PATH, or set EBOC" >&2 && exit 2; }

(($# > 0)) || refuse "usage: sbatch study.sbatch STUDY.yaml [OPTION of eboc run]..."
study=$(find_study "$1") || exit
run_study "$study" "$OUT/$(name_of "$study").h5" "${@:2}"
