# Sourced by the trials that kill a shard of a campaign and resume it.

fail() {
    echo "${0##*/}: $1" >&2
    exit 1
}

# Runs a command until it succeeds, for two minutes at most.
wait_until() {
    local deadline=$((SECONDS + 120))
    until "$@"; do
        ((SECONDS < deadline)) || fail "gave up waiting until: $*"
        sleep 0.1
    done
}

# Whether the run in this folder has saved some of its cases, but not all.
is_midway() {
    [[ -e $1/report.json ]] && jq -e '.unfinished and .cases > 0' "$1/report.json" >/dev/null
}

# Fails, with the differences, unless the reports in two folders are equal but for their times.
expect_same_report() {
    local untimed='del(.. | .seconds?)' first second
    first=$(jq "$untimed" "$1/report.json")
    second=$(jq "$untimed" "$2/report.json")
    diff <(echo "$first") <(echo "$second") || fail "the reports in $1 and $2 differ"
}

# A file name that a shell, GNU parallel or Slurm would act on, were it not passed as text.
AWKWARD_NAME='λ "it'\''s" $(touch ran); {} {= `touch ran` =} %a *'
