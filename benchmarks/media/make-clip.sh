#!/bin/sh
# make-clip.sh SCENE OUT.m2v: encodes what the program SCENE draws. `make clip` runs it.
# The result is committed, so that building and running the benchmark need no ffmpeg.
set -eu
frames=$(mktemp)
trap 'rm -f "$frames"' EXIT
"$1" >"$frames"
ffmpeg -v error -y -f rawvideo -pixel_format rgb24 -video_size 384x288 -framerate 8 -i "$frames" \
    -vf scale=192:144:flags=lanczos -pix_fmt yuv420p -c:v mpeg2video -g 12 -bf 2 -q:v 2 \
    -threads 1 -bitexact -f mpeg2video "$2"
