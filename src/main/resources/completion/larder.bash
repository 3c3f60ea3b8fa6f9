# Completion for larder and npm install. In ~/.bashrc: source <(larder completion bash)

_larder_offer() {
  local line=${COMP_LINE:0:COMP_POINT} candidate
  local word=${line##*[[:space:]]}
  # Bash may have split the word, and replaces only its last piece.
  local kept=${word%"$2"}
  kept=${kept//[\'\"]/}
  COMPREPLY=()
  while IFS= read -r candidate; do
    COMPREPLY+=("${candidate#"$kept"}")
  done < <("$1" completion bash --line="$line" 2>/dev/null)
}

_larder() {
  _larder_offer "${1/#\~/$HOME}" "$2"
}

_larder_npm() {
  COMPREPLY=()
  if ((COMP_CWORD > 1)) && [[ $2 != [-.~/]* ]]; then
    case ${COMP_WORDS[1]} in
      install | i | add | view | info) _larder_offer larder "$2" ;;
    esac
  fi
  if ((${#COMPREPLY[@]} == 0)) && [[ -n ${_larder_npm_before:-} ]]; then
    "$_larder_npm_before" "$@"
  fi
}

# npm's own completion, if it is installed, keeps the rest of the work.
if declare -F _completion_loader >/dev/null && ! complete -p npm &>/dev/null; then
  _completion_loader npm
fi
if [[ $(complete -p npm 2>/dev/null) =~ -F\ ([^ ]+) && ${BASH_REMATCH[1]} != _larder_npm ]]; then
  _larder_npm_before=${BASH_REMATCH[1]}
fi
complete -o default -F _larder larder
complete -o default -F _larder_npm npm
