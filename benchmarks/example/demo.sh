#!/bin/sh
# demo.sh BUILD-FOLDER: a short tour, which shows each command as it runs it.
set -eu
build=$1
guest=$build/guests/example.elf

show() {
    printf '\n# %s\n' "$1"
    shift
    printf '$ %s\n' "$*"
    "$@"
}

show "An ordinary C program, on the simulated processor" \
    "$build/lparm" run "$guest"
show "The same program at three speeds: slower means a lower voltage, and less energy" \
    "$build/lparm" sweep "$guest" --vary speed=10MHz,40MHz,100MHz --out "$build/demo/speeds"
show "Every experiment of the paper" \
    "$build/lparm" paper --out "$build/demo/paper"
