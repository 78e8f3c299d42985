// Each script hands the line, up to the cursor, to `hyperferry __complete`. It goes on standard input, as
// it may hold a code. The answer's first line is `words`, `files` or `folders`, and any words follow. A
// word that ends in a dash is a part of a code, and takes no space after it.

const bash = `_hyperferry() {
  local kind word
  COMPREPLY=()
  {
    read -r kind
    while read -r word; do COMPREPLY+=("$word"); done
  } < <(printf %s "\${COMP_LINE:0:COMP_POINT}" | command hyperferry __complete 2>/dev/null)
  # The bash of macOS has no compopt.
  case $kind in
    words) compopt +o default ;;
    folders) compopt +o default -o dirnames ;;
  esac 2>/dev/null
  [[ \${COMPREPLY[0]-} == *- ]] && compopt -o nospace 2>/dev/null
  return 0
}
complete -o default -F _hyperferry hyperferry
`

const zsh = `#compdef hyperferry
_hyperferry() {
  local -a lines
  lines=("\${(@f)$(print -rn -- "\${words[1,CURRENT-1]} $PREFIX" | command hyperferry __complete 2>/dev/null)}")
  case $lines[1] in
    files) _files ;;
    folders) _files -/ ;;
    *)
      shift lines
      if [[ $lines[1] == *- ]]; then compadd -S '' -a lines; else compadd -a lines; fi ;;
  esac
}
if [[ $funcstack[1] == _hyperferry ]]; then
  _hyperferry "$@"
else
  (( $+functions[compdef] )) || { autoload -Uz compinit && compinit -i }
  compdef _hyperferry hyperferry
fi
`

const fish = `function __hyperferry_complete
    set -l lines (printf %s (commandline -cp) | command hyperferry __complete 2>/dev/null)
    set -l token (commandline -ct)
    switch "$lines[1]"
        case files
            __fish_complete_path "$token"
        case folders
            __fish_complete_directories "$token"
        case words
            string join -- \\n $lines[2..]
    end
end
complete -c hyperferry -e
complete -c hyperferry -f -a '(__hyperferry_complete)'
`

export const SCRIPTS = { bash, zsh, fish }
