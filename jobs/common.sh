# shellcheck shell=bash
# What the job scripts share. They source it after their site settings; it holds none itself.
set -u

readonly FAILED=1 BAD_INPUT=2 STOPPED=75

# After sbatch --export=NONE, a step would inherit nothing: not even the PATH, or the modules.
export SLURM_EXPORT_ENV=ALL

# A checkout and PREFIX/share/eboc both hold jobs and data side by side.
home=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
if [[ -d $home/analysis/eboc ]]; then
    [[ -x $home/build/eboc ]] && : "${EBOC:=$home/build/eboc}"
    : "${REPORT:=python3 -m eboc}"
    export PYTHONPATH=$home/analysis${PYTHONPATH:+:$PYTHONPATH}
fi
: "${EBOC:=eboc}" "${REPORT:=eboc-report}"
read -ra launcher <<<"$LAUNCH"
read -ra reporter <<<"$REPORT"

say() {
    echo "eboc job: $*" >&2
}

refuse() {
    say "$@"
    exit $BAD_INPUT
}

# Prints the path of a study, which may also be named as one of those that come with eboc.
find_study() {
    local path
    for path in "$1" "$home/data/$1" "$home/data/$1.yaml"; do
        [[ -f $path ]] && echo "$path" && return
    done
    refuse "$1: no such study, here or in $home/data"
}

name_of() {
    local name=${1##*/}
    echo "${name%.*}"
}

requeue() {
    local job=${SLURM_JOB_ID:-}
    # The last task of an array has the id of the whole array.
    [[ ${SLURM_ARRAY_JOB_ID:-} ]] && job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
    if [[ $job ]] && ((${SLURM_RESTART_COUNT:-0} < MOST_REQUEUES)); then
        say "time is nearly up; requeueing job $job"
        scontrol requeue "$job" && exit $STOPPED
    fi
    say "stopped early and not requeued; the same command goes on from here"
    exit $STOPPED
}

child='' is_warned=''

child_ends_within() {
    local deadline=$((SECONDS + $1))
    while kill -0 "$child" 2>/dev/null; do
        ((SECONDS < deadline)) || return 1
        sleep 0.2
    done
}

# mpirun can deadlock on its way out, and then ignores TERM.
end_child() {
    kill -TERM "$child" 2>/dev/null
    child_ends_within 20 || kill -KILL "$child"
}

terminate() {
    trap '' TERM INT USR1
    [[ ! $child ]] || end_child
    exit $STOPPED
}

trap is_warned=yes USR1
trap terminate TERM INT

# Passes the warning on. False if the child outlasts its grace, and has to be ended.
warn_child() {
    trap '' USR1
    kill -USR1 "$child" 2>/dev/null
    child_ends_within "$GRACE" && return
    say "still running $GRACE seconds after the warning; dropping the work in hand"
    end_child
    return 1
}

# Without --batch, scancel signals only a job's steps, and mpirun on one node makes none. This
# step does nothing but pass USR1 on to the child. It ends when its input is closed.
relay_stop_request() {
    srun --overlap --nodes=1 --ntasks=1 --ntasks-per-node=1 --cpus-per-task=1 --mpi=none \
        ${SLURMD_NODENAME:+"--nodelist=$SLURMD_NODENAME"} --job-name=eboc-stop --quiet --unbuffered \
        sh -c 'trap "echo stop" USR1; read -r _; true' 2>/dev/null |
        { grep -q stop && kill -USR1 "$child"; }
}

needs_relay='' journal=''

# MPICH's launcher exits with 0 once it has passed on a signal, but a finished run has no journal.
wait_for_child() {
    wait "$child" || return
    [[ ! -e $journal ]] || return $STOPPED
}

# Runs a command and returns its status, unless a warning cuts it short: the job is then requeued.
supervise() {
    local status is_in_time=yes relay=''
    [[ $is_warned ]] && requeue
    # Bash runs a trap only while it waits for a background job. A process group of its own spares
    # mpirun a second signal from the terminal, on which it would leave its ranks behind.
    set -m
    "$@" </dev/null &
    child=$!
    set +m
    [[ ! $needs_relay ]] || exec {relay}> >(relay_stop_request)
    if [[ ! $is_warned ]]; then
        wait_for_child
        status=$?
    fi
    if [[ $is_warned ]]; then
        warn_child || is_in_time=''
        wait_for_child
        status=$?
        # USR1 kills a launcher that is still starting, so 75 is not the only sign of a stop.
        if [[ ! $is_in_time ]] || ((status > BAD_INPUT)); then
            requeue
        fi
    fi
    [[ ! $relay ]] || exec {relay}>&-
    child=''
    return "$status"
}

# run_study STUDY.yaml OUT.h5 [OPTION]...
run_study() {
    local needs_relay=${SLURM_JOB_ID:-} journal=$2.journal
    [[ ${launcher[0]:-} != *srun ]] || needs_relay=''
    mkdir -p "$(dirname "$2")" || exit $FAILED
    supervise ${launcher[@]+"${launcher[@]}"} "$EBOC" run "$1" -o "$2" --resume "${@:3}"
}

# write_report DIR OUT.h5...
write_report() {
    supervise "${reporter[@]}" "${@:2}" -o "$1"
}
