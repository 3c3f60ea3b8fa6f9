# Completion for larder and npm install. In ~/.zshrc: source <(larder completion zsh)

(( $+functions[compdef] )) || { autoload -Uz compinit && compinit -i; }

_larder_offer() {
  local line="${(j: :)words[1,CURRENT-1]} $PREFIX"
  local -a candidates
  candidates=(${(f)"$("$1" completion zsh --line="$line" 2>/dev/null)"})
  compadd -a candidates
}

_larder() {
  _larder_offer "${words[1]/#\~/$HOME}" || _files
}

_larder_npm() {
  if (( CURRENT > 2 )) && [[ ${words[2]} == (install|i|add|view|info) && $PREFIX != [-.~/]* ]]; then
    _larder_offer larder && return
  fi
  "${_larder_npm_before:-_files}" "$@"
}

# npm's own completion, if it is installed, keeps the rest of the work.
[[ ${_comps[npm]} == _larder_npm ]] || _larder_npm_before=${_comps[npm]}
compdef _larder larder
compdef _larder_npm npm
