#!/bin/bash
# bench.sh BUILD GUEST...: times lparm beside QEMU on each guest, then checks the other targets of speed and
# memory. `make bench` runs it. A missed target is a result: only a wrong output or a failure makes it fail.
#
#   BENCH_ONLY='calls profile'   only these guests and parts (see `parts` below)
#   BENCH_RUNS=3                 each time is the least of this many runs
#   BENCH_SCALE=1                1 is about a billion instructions a guest
#   BENCH_CLOCK=wall             or cpu, which is steadier on a busy machine
set -euo pipefail
export LC_ALL=C QEMU_AUDIO_DRV=none

# shellcheck source=benchmarks/speed/measure.bash
source "$(dirname "$0")/measure.bash"

build=$(realpath "$1")
shift
guests=("$@")
parts=(qemu startup scaling kernel profile debugger sweep paper)
read -ra only <<<"${BENCH_ONLY:-${parts[*]}}"
runs=${BENCH_RUNS:-3} scale=${BENCH_SCALE:-1} clock=${BENCH_CLOCK:-wall}
lparm=$build/lparm stopwatch=$build/bench/stopwatch
qemu=(qemu-system-arm -M integratorcp -cpu ti925t -icount 0 -nographic -semihosting -monitor none -serial none)

# Many calls, many cache misses, and a real program: the tools' hard cases.
tool_guests=(calls big_data mpeg)

is_in() {
    local word=$1
    shift
    [[ " $* " == *" $word "* ]]
}

check_options() {
    local word
    for word in "${only[@]}"; do
        is_in "$word" "${parts[@]}" "${guests[@]}" ||
            die "BENCH_ONLY has '$word'. The parts are: ${parts[*]}. The guests are: ${guests[*]}."
    done
    [[ $runs =~ ^[1-9][0-9]*$ ]] || die "BENCH_RUNS must be a whole number above 0, not '$runs'."
    [[ $scale =~ ^[0-9]*\.?[0-9]+$ && $scale =~ [1-9] ]] ||
        die "BENCH_SCALE must be a number above 0, such as 0.1, not '$scale'."
    is_in "$clock" wall cpu || die "BENCH_CLOCK must be wall or cpu, not '$clock'."
}

describe_host() {
    echo "$("$lparm" --version) on $(sed -n 's/^model name\s*: //p' /proc/cpuinfo | head -n 1), $(nproc) cores"
    echo "BENCH_SCALE=$scale BENCH_RUNS=$runs BENCH_CLOCK=$clock; each time is the least of its runs"
}

# run_plain NAME GUEST SCALE
run_plain() {
    measure "$1" "$lparm" run --quiet --stats "$1.json" "$2.elf" -- "$3"
}

# The two take turns, so that a change in the host's load falls on both.
run_beside_qemu() {
    run_plain "$1" "$1" "$scale"
    measure "$1.qemu" "${qemu[@]}" -kernel "$1.elf" -append "$scale"
    if ! grep -q checksum "$1.out" || ! cmp -s "$1.out" "$1.qemu.out"; then
        die "$1.elf prints '$(cat "$1.out")' under lparm, but '$(cat "$1.qemu.out")' under QEMU."
    fi
}

geometric_mean() {
    calculate "($(IFS='*' && echo "$*")) ^ (1 / $#)"
}

bench_qemu() {
    local guest count ratio worst=0 worst_guest thumb_ratio='' arm_ratios=()
    heading "Beside $(qemu-system-arm --version | head -n 1), with -icount; the outputs are compared"
    printf '  %-10s %15s %9s %7s %9s %7s\n' guest instructions 'lparm, s' MIPS 'QEMU, s' ratio
    for guest; do
        repeat run_beside_qemu "$guest"
        count=$(instructions_in "$guest.json")
        ratio=$(calculate "${seconds[$guest]} / ${seconds[$guest.qemu]}")
        printf '  %-10s %15d %9.3f %7.0f %9.3f %7.2f\n' "$guest" "$count" "${seconds[$guest]}" \
            "$(calculate "$count / ${seconds[$guest]} / 1e6")" "${seconds[$guest.qemu]}" "$ratio"
        if [ "$guest" = thumb ]; then thumb_ratio=$ratio; else arm_ratios+=("$ratio"); fi
        if holds "$ratio > $worst"; then worst=$ratio worst_guest=$guest; fi
    done
    target 'geometric mean of the ratios' "$(geometric_mean "${arm_ratios[@]}" ${thumb_ratio:+"$thumb_ratio"})" x 1.0
    target "highest ratio ($worst_guest)" "$worst" x 1.3
    if [ "$thumb_ratio" ] && ((${#arm_ratios[@]})); then
        target "thumb's ratio over the ARM guests' mean" "$thumb_ratio / $(geometric_mean "${arm_ratios[@]}")" x 1.25
    fi
}

bench_startup() {
    heading 'Start-up'
    runs=$((5 * runs)) repeat measure hello "$lparm" run hello.elf
    target 'hello.elf: time' "1000 * ${seconds[hello]}" ms 10
    target 'hello.elf: memory' "${megabytes[hello]}" MB 20
}

# The shorter run is long enough, at scale 1, to touch all of the guest's own memory.
run_short_and_long() {
    run_plain "$1.short" "$1" "$(calculate "$scale / 5")"
    run_plain "$1.long" "$1" "$(calculate "$scale * 2")"
}

bench_scaling() {
    local guest
    heading 'A run ten times longer'
    for guest in big_code big_data; do
        repeat run_short_and_long "$guest"
        target "$guest: time an instruction, long over short" \
            "${seconds[$guest.long]} / $(instructions_in "$guest.long.json") / \
             (${seconds[$guest.short]} / $(instructions_in "$guest.short.json"))" x 1.15
        target "$guest: growth in memory" "${megabytes[$guest.long]} - ${megabytes[$guest.short]}" MB 1
    done
}

# time_workload LABEL ARGUMENT...
time_workload() {
    local label=$1 name=${1// /_}
    shift
    repeat measure "$name" "$lparm" run --quiet --stats "$name.json" "$@"
    figure "$label" "${seconds[$name]}" s \
        "$(printf '%.0f MIPS' "$(calculate "$(instructions_in "$name.json") / ${seconds[$name]} / 1e6")")"
}

# write_busy_tasks FILE FRAMES: periods so short that the kernel, its interrupts and the ramps are much of the work.
write_busy_tasks() {
    printf '%s\n' name,period,cycles,frames "quick,1ms,5000 20000 9000,$2" "slow,4ms,30000 90000,$(($2 / 4))" >"$1"
}

bench_kernel() {
    local workload
    heading 'On the kernel, with interrupts, ramps and devices'
    for workload in audio mpeg gui audio+mpeg+gui; do
        time_workload "lparm run $workload" "$workload"
    done
    write_busy_tasks busy.csv 10000
    time_workload 'tasks with periods of 1 and 4 ms' taskset --tasks busy.csv
    printf '%s\n' name,period,cycles,frames sensor,1s,100000,3600 >sleepy.csv
    repeat measure sleepy "$lparm" run taskset --tasks sleepy.csv
    target 'a simulated hour, mostly asleep' "${seconds[sleepy]}" s 5
}

# run_plain_and_profiled NAME ARGUMENT...
run_plain_and_profiled() {
    measure "$1.unprofiled" "$lparm" run "${@:2}"
    measure "$1.profiled" "$lparm" profile "${@:2}"
}

bench_profile() {
    local guest frames
    heading 'The profiler'
    for guest in "${tool_guests[@]}"; do
        repeat run_plain_and_profiled "$guest" "$guest.elf" -- "$scale"
    done
    repeat run_plain_and_profiled audio+mpeg+gui audio+mpeg+gui
    for guest in "${tool_guests[@]}" audio+mpeg+gui; do
        target "$guest: time over a plain run's" "${seconds[$guest.profiled]} / ${seconds[$guest.unprofiled]}" x 2
    done
    for frames in 3000 30000; do
        write_busy_tasks busy.csv "$frames"
        measure "traced$frames" "$lparm" profile taskset --tasks busy.csv --trace trace.json --html page.html
    done
    target 'growth in memory, ten times the trace and page' "${megabytes[traced30000]} - ${megabytes[traced3000]}" MB 1
}

run_plain_and_debugged() {
    run_plain "$1.undebugged" "$1" "$scale"
    measure "$1.debugged" "$lparm" debug --quiet "$1.elf" -- "$scale" <<<$'break *0x100\nbreak _malloc_trim_r\nrun'
    grep -q checksum "$1.debugged.out" || die "$1.elf did not run to its end in the debugger."
}

# Each stop prints a line that starts with '['. The last two are the stops before and after the step.
step_back_milliseconds() {
    local line stops=()
    while read -r line; do
        if [[ $line == '['* ]]; then stops+=("$EPOCHREALTIME"); fi
    done < <(printf 'continue %.0f instructions\nreverse-stepi\n' "$(calculate "1e9 * $scale")" |
        "$lparm" debug --quiet "$1.elf" -- "$(calculate "2 * $scale")")
    ((${#stops[@]} >= 2)) || die "the debugger did not step back in $1.elf."
    calculate "1000 * (${stops[-1]} - ${stops[-2]})"
}

bench_debugger() {
    local guest milliseconds
    heading 'The debugger'
    for guest in "${tool_guests[@]}"; do
        repeat run_plain_and_debugged "$guest"
        target "$guest: idle breakpoints, over a plain run" \
            "${seconds[$guest.debugged]} / ${seconds[$guest.undebugged]}" x 1.2
        target "$guest: memory beyond a plain run's" \
            "(${megabytes[$guest.debugged]} - ${megabytes[$guest.undebugged]}) * 1e6 / 2 ^ 20" MiB 256
        milliseconds=$(step_back_milliseconds "$guest")
        target "$guest: a step back, late in the run" "$milliseconds" ms 100
    done
}

run_sweep_and_its_points() {
    rm -rf sweep points && mkdir points
    measure sweep "$lparm" sweep calls.elf --vary cache.seed=1..1000 --out sweep -- 0.001
    measure points xargs -P "$(nproc)" -I @ \
        "$lparm" run --quiet --set cache.seed=@ --stats points/@.json calls.elf -- 0.001 <<<"$(seq 1000)"
}

bench_sweep() {
    heading 'A sweep of 1,000 short points'
    repeat run_sweep_and_its_points
    figure 'time' "${seconds[sweep]}" s
    target 'over the same runs started by xargs' "${seconds[sweep]} / ${seconds[points]}" x 1.25
}

bench_paper() {
    heading "The paper's experiments"
    clock=wall measure paper "$lparm" paper --out paper
    target "lparm paper, run once, on $(nproc) cores" "${seconds[paper]}" s 30
}

check_options
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp "$build"/bench/*.elf "$scratch"
cd "$scratch"
exec </dev/null

describe_host
chosen=()
for name in "${guests[@]}"; do
    if is_in qemu "${only[@]}" || is_in "$name" "${only[@]}"; then chosen+=("$name"); fi
done
if ((${#chosen[@]})); then bench_qemu "${chosen[@]}"; fi
for name in "${parts[@]:1}"; do
    if is_in "$name" "${only[@]}"; then "bench_$name"; fi
done
printf '\nTargets: %d met, %d missed.\n' "$met" "$missed"
