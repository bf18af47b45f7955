# shellcheck shell=bash
# bash-completion loads this at the first Tab after "edgegateway". The command knows its own options.
eval "$(edgegateway completion)"
