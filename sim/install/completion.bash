# shellcheck shell=bash disable=SC2154 # the build adds the tables, from those in the program
# Completion for lparm.

# _lparm_offer WORDS
_lparm_offer() {
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -W "$1" -- "$current")
}

# _lparm_offer_paths -f|-d
_lparm_offer_paths() {
    local before=${#COMPREPLY[@]}
    mapfile -t -O "$before" COMPREPLY < <(compgen "$1" -- "$current")
    ((${#COMPREPLY[@]} == before)) || compopt -o filenames 2>/dev/null
}

# _lparm_offer_keys WORDS: each with = after it, as are the settings
_lparm_offer_keys() {
    mapfile -t COMPREPLY < <(compgen -S = -W "$1 ${!_lparm_settings[*]}" -- "$current")
    compopt -o nospace 2>/dev/null
}

# _lparm_offer_values KIND: for a kind of value as the help names it, or for a key of --set or --vary
_lparm_offer_values() {
    case $1 in
    DIR) _lparm_offer_paths -d ;;
    *FILE* | tasks) _lparm_offer_paths -f ;;
    MACHINE | machine)
        _lparm_offer "$_lparm_machines"
        _lparm_offer_paths -f
        ;;
    POLICY | policy)
        _lparm_offer "${_lparm_settings[policy.name]/custom/}"
        _lparm_offer_paths -f
        ;;
    GUEST | guest)
        _lparm_offer 'audio mpeg gui taskset'
        _lparm_offer_paths -f
        ;;
    KEY=VALUE) _lparm_offer_keys '' ;;
    KEY=VALUES) _lparm_offer_keys 'guest machine policy speed tasks' ;;
    ?*) _lparm_offer "${_lparm_settings[$1]-}" ;;
    esac
}

_lparm() {
    local command=${COMP_WORDS[1]-} current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
    COMPREPLY=()
    # Bash makes a word of each =, so the option or key lies one further back.
    local assigned=
    if [[ $current == = ]]; then
        current='' assigned=yes
    elif [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]} assigned=yes
    fi

    local kind=${_lparm_value_kinds["$command $previous"]-}
    if ((COMP_CWORD == 1)); then
        _lparm_offer "${!_lparm_options[*]} help --help --version"
    elif [[ $command == help ]]; then
        _lparm_offer "${!_lparm_options[*]}"
    elif [[ " ${COMP_WORDS[*]:0:COMP_CWORD} " == *' -- '* ]]; then
        _lparm_offer_paths -f
    elif [[ $kind || $assigned ]]; then
        _lparm_offer_values "${kind:-$previous}"
    elif [[ $current == -* ]]; then
        _lparm_offer "${_lparm_options[${command:-none}]-}"
    elif [[ $_lparm_guest_commands == *" $command "* ]]; then
        _lparm_offer_values GUEST
    else
        _lparm_offer_paths -f
    fi
    return 0
}

complete -F _lparm lparm
