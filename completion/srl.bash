# shellcheck shell=bash
# Completion for srl, srld and srld-query. It reads their --help, so it cannot fall behind them.

# Offers those lines of standard input that start with $1. They are never expanded.
_srl_offer() {
    local line
    while IFS= read -r line; do
        [[ -n $line && $line == "$1"* ]] && COMPREPLY+=("$line")
    done
}

# Offers files (-f) or directories (-d) that start with $2.
_srl_offer_paths() {
    compopt -o filenames 2>/dev/null
    mapfile -t COMPREPLY < <(compgen "$1" -- "$2")
}

# The options in the help text $1, one to a line, each with what its value is called.
_srl_options() {
    sed -nE -e 's/^  (-[a-z]), (--[a-z-]+)( [^ ]+)?.*/\1\3\n\2\3/p' \
        -e 's/^  (--[a-z-]+( [^ ]+)?).*/\1/p' <<<"$1"
}

# The commands in the help text $1.
_srl_commands() {
    sed -nE '/^Commands:/,/^$/ s/^  ([a-z]+) .*/\1/p' <<<"$1"
}

# The topologies that srld-query $1 knows, quoted for the shell.
_srl_topologies() {
    local i name database=()
    for ((i = 1; i < COMP_CWORD - 1; i++)); do
        [[ ${COMP_WORDS[i]} == --database ]] || continue
        [[ ${COMP_WORDS[i + 1]} == = ]] && ((i++))
        database=(--database "${COMP_WORDS[i + 1]}")
    done
    "$1" list --json "${database[@]}" 2>/dev/null | grep -oE '"name": "[^"\]*"' | cut -d '"' -f 4 |
        while IFS= read -r name; do
            printf '%q\n' "$name"
        done
}

# Completes $2 as a value that the help calls $1.
_srl_complete_value() {
    case $1 in
    [a-z]*) _srl_offer "$2" <<<"${1//|/$'\n'}" ;;
    DIR*) _srl_offer_paths -d "$2" ;;
    *FILE*) _srl_offer_paths -f "$2" ;;
    esac
}

_srl() {
    local program=${1/#\~/$HOME} current=$2 previous=$3 help commands command='' word value
    COMPREPLY=()
    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}

    help=$("$program" --help 2>/dev/null) || return
    commands=$(_srl_commands "$help")
    for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
        if [[ -n $word ]] && grep -qxF -e "$word" <<<"$commands"; then
            command=$word
            help=$("$program" "$command" --help)
            break
        fi
    done

    value=$(_srl_options "$help" | awk -v option="$previous" '$1 == option { print $2 }')
    if [[ -n $value ]]; then
        _srl_complete_value "$value" "$current"
    elif [[ $current == -* || -z $commands ]]; then
        _srl_offer "$current" < <(_srl_options "$help" | grep -oE '^--[a-z-]+')
    elif [[ -z $command ]]; then
        _srl_offer "$current" <<<"$commands"
    elif [[ $previous == "$command" && ${help%%$'\n'*} =~ $command\ \[?NAME ]]; then
        _srl_offer "$current" < <(_srl_topologies "$program")
    else
        _srl_offer_paths -f "$current"
    fi
}

complete -F _srl srl srld srld-query
