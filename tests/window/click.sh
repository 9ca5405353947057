#!/bin/sh
# Runs under xvfb-run. Uses the address book through its window, and then closes that.
set -eu
lparm run gui --window --record-pen live.pen --screenshot live.png --stats live.json &
lparm=$!
trap 'kill "$lparm" 2>/dev/null || :' EXIT
window=$(timeout 30 xdotool search --sync --onlyvisible --name '^lparm: gui$')

# Takes a place on the address book's screen, whose corner is at 12, 32 in the window.
point() {
    xdotool mousemove --window "$window" $(($1 + 12)) $(($2 + 32)) sleep 0.1
}

point 500 200 && xdotool click 1
point 160 400 && xdotool mousedown 1
point 160 300
point 160 200 && xdotool mouseup 1
point 150 110 && xdotool click 1
xdotool key Escape
wait "$lparm"
