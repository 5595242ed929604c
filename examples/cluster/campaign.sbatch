#!/usr/bin/env bash
#SBATCH --job-name=gavel
#SBATCH --cpus-per-task=1
#SBATCH --requeue
#SBATCH --open-mode=append
#
# Runs a campaign as a Slurm job array, then merges its shards into DIR/merged.
#
#     ./campaign.sbatch DIR SHARDS RULES --cases N [FLAG...]
#
# Run it directly: it checks its arguments, submits itself, and prints the ids of the array and
# of the merge job.
# To resume shards 2 and 5, give the same command with ONLY=2,5 in the environment.
# Every node must see this directory, DIR, RULES and gavel ($GAVEL, or else on the PATH).
set -euo pipefail

gavel=${GAVEL:-gavel}

refuse() {
    printf 'campaign.sbatch: %s\n' "$1" >&2
    exit 2
}

run_shard() {
    local folder=$1 count=$2 index=$SLURM_ARRAY_TASK_ID
    exec "$gavel" test --shard "$index/$count" --out="$folder/$index" \
        --jobs "${SLURM_CPUS_PER_TASK:-1}" "${@:3}"
}

run_merge() {
    local folder=$1 count=$2 shards=() index
    for ((index = 1; index <= count; index++)); do
        shards+=("$folder/$index")
    done
    exec "$gavel" merge --out="$folder/merged" -- "${shards[@]}"
}

# Refuses a list such as 2,5-7 unless each of its numbers is a shard.
check_only() {
    local count=$1 number='[1-9][0-9]{0,8}' part
    [[ $ONLY =~ ^$number(-$number)?(,$number(-$number)?)*$ ]] ||
        refuse "ONLY must list shards, as in 2,5-7, not '$ONLY'"
    for part in ${ONLY//,/ }; do
        ((${part%-*} <= ${part#*-} && ${part#*-} <= count)) ||
            refuse "ONLY names $part, but the shards are 1 to $count"
    done
}

# Has gavel judge the rules and flags by running one case, so that a slip costs no wait in the queue.
try_one_case() {
    local trial=() cases='' scratch status=0
    while (($# > 0)); do
        case $1 in
        --cases) cases=${2:-} && shift $(($# > 1)) ;;
        --cases=*) cases=${1#*=} ;;
        --watch | --help | -h) refuse "$1 makes no sense in a batch job" ;;
        --out | --out=* | --jobs | --jobs=* | --shard | --shard=*)
            refuse "leave out ${1%%=*}: this script sets it" ;;
        *) trial+=("$1") ;;
        esac
        shift
    done
    [[ $cases =~ ^[1-9][0-9]{0,17}$ ]] || refuse "give --cases N, the number of cases in all"
    scratch=$(mktemp -d)
    "$gavel" test --shard 1/1 --out="$scratch" --jobs 1 --cases 1 "${trial[@]}" >/dev/null ||
        status=$?
    # Any verdict leaves a report. Rules or flags that cannot be used leave none.
    [[ -e $scratch/report.json ]] || status=2
    rm -rf "$scratch"
    ((status != 2)) || refuse "nothing was submitted"
}

submit() {
    (($# >= 3)) || refuse "usage: campaign.sbatch DIR SHARDS RULES --cases N [FLAG...]"
    local folder=$1 count=$2 array merge
    [[ $count =~ ^[1-9][0-9]{0,8}$ ]] || refuse "SHARDS must be a positive number, not '$count'"
    [[ -n $folder ]] || refuse "DIR is empty"
    command -v sbatch >/dev/null || refuse "cannot find sbatch: run this on a Slurm login node"
    command -v "$gavel" >/dev/null || refuse "cannot find $gavel: set GAVEL to its path"
    # If the shards failed to start, an earlier campaign's reports would be merged as this one's.
    [[ -n ${ONLY:-} || ! -e $folder ]] ||
        refuse "$folder exists: name a new folder, or the shards to resume, as in ONLY=2,5"
    if [[ -n ${ONLY:-} ]]; then
        check_only "$count"
        [[ -d $folder ]] || refuse "there is no run to resume in $folder"
    fi
    try_one_case "${@:3}"
    mkdir -p -- "$folder" && [[ -w $folder ]] || refuse "cannot write to $folder"

    # Arguments after the script reach it as they are. `--wrap` would give them to a shell.
    array=$(sbatch --parsable --array="${ONLY:-1-$count}" --output=gavel-%A-%a.log \
        -- "$0" --as-shard "$@") || {
        # An empty folder would block the next attempt.
        rmdir -- "$folder" 2>/dev/null || true
        refuse "Slurm refused the job"
    }
    array=${array%%;*}
    # Not `afterok`: a shard that finds a counterexample exits with 1.
    merge=$(sbatch --parsable --dependency="afterany:$array" --output="gavel-$array-merge.log" \
        -- "$0" --as-merge "$folder" "$count")
    echo "$array ${merge%%;*}"
}

case ${1:-} in
--as-shard) run_shard "${@:2}" ;;
--as-merge) run_merge "${@:2}" ;;
*) submit "$@" ;;
esac
