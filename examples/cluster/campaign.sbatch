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
# Run it directly: it submits itself, and prints the ids of the array and of the merge job.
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

submit() {
    (($# >= 3)) || refuse "usage: campaign.sbatch DIR SHARDS RULES --cases N [FLAG...]"
    local folder=$1 count=$2 array merge
    [[ $count =~ ^[1-9][0-9]*$ ]] || refuse "SHARDS must be a positive number, not '$count'"
    [[ " ${*:3}" == *" --cases"* ]] || refuse "give --cases N, the number of cases in all"
    command -v "$gavel" >/dev/null || refuse "cannot find $gavel: set GAVEL to its path"
    # If the shards failed to start, an earlier campaign's reports would be merged as this one's.
    [[ -n ${ONLY:-} || ! -e $folder ]] ||
        refuse "$folder exists: name a new folder, or the shards to resume, as in ONLY=2,5"

    # Arguments after the script reach it as they are. `--wrap` would give them to a shell.
    array=$(sbatch --parsable --array="${ONLY:-1-$count}" --output=gavel-%A-%a.log \
        -- "$0" --as-shard "$@")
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
