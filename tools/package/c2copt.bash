# Bash completion for c2copt. Where it offers nothing, bash completes file names.
# shellcheck shell=bash

_c2copt() {
    local program=$1 typed=$2 option=$3 words=
    # Bash makes three words of --name=value.
    if [[ $option == = ]]; then
        option=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    case $option in
    --for) words="any simple optimizing" ;;
    --target) words="x86_64 aarch64 riscv64 kv3" ;;
    --dump) words="all lower print" ;;
    --emit) words="c rtl dot" ;;
    *)
        if [[ $typed == -f* ]]; then
            words=$("$program" --help-passes | cut -d ' ' -f 1 |
                sed -E 's/=N$/=/; s/-f\[no-\](.*)/-f\1 -fno-\1/')
        elif ((COMP_CWORD == 1)) && [[ $typed != -* ]] && ! compgen -f -- "$typed" >/dev/null; then
            words="cc try"
        elif [[ $typed == -* ]]; then
            words="--apart --certificate= --check --diff --dump= --emit= --explain --for= --force
                   --function= --help --help-passes --in-place --inline-header= --no-config
                   --report= --restore --rewrite-all --stats= --sysroot= --target= --time-limit=
                   --time-passes --verbose --version"
        fi
        ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$typed")
    if [[ ${COMPREPLY[0]-} == *= ]]; then
        compopt -o nospace 2>/dev/null
    fi
    return 0
}

complete -o default -F _c2copt c2copt
