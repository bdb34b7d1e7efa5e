#!/bin/sh
# Record what SBCL prints for each conformance program, as the output tarai must reproduce.
# Usage: tests/conformance/record.sh [TOPIC...]    (no topic: all of them)
set -eu

folder=$(cd "$(dirname "$0")" && pwd)
# Programs may write files, so they run in an empty folder, as they do under `cargo test`.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
[ $# -gt 0 ] || set -- "$folder"/*.lisp

for topic; do
    topic=$(basename "$topic" .lisp)
    mkdir "$scratch/$topic"
    if ! (cd "$scratch/$topic" && LC_ALL=C.UTF-8 sbcl --noinform --no-sysinit --no-userinit --non-interactive \
        --load "$folder/support/show.lisp" --load "$folder/$topic.lisp" \
        </dev/null >"$scratch/$topic.out" 2>"$scratch/$topic.log"); then
        grep -A 12 '^Unhandled' "$scratch/$topic.log" >&2 || cat "$scratch/$topic.log" >&2
        echo "SBCL failed on $topic.lisp; $topic.out is unchanged" >&2
        exit 1
    fi
    mv "$scratch/$topic.out" "$folder/$topic.out"
    echo "recorded $topic.out"
done
