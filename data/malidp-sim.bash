# bash completion for malidp-sim. Options, rules and formats come from the program itself.

_malidp_sim()
{
	local program=$1 current=$2 previous=$3 command=${COMP_WORDS[1]} words=

	if ((COMP_CWORD == 1)); then
		words="run render check test view info formats explain import convert --help --version"
	elif [[ $current == -* ]]; then
		words=$("$program" "$command" --help 2>/dev/null | sed -n 's/^  \(-., \)\?\(--[a-z-]*\).*/\2/p')
	else
		case $previous in
		--product | info) words="DP500 DP550 DP650" ;;
		--depth) words="8 16" ;;
		--driver) words="adf kms" ;;
		--view)
			# The --view option of `run` takes no value.
			if [[ $command != run ]]; then
				words="display writeback golden overdraw afbc fifo source"
			fi
			;;
		--yuv) words="bt601-narrow bt601-wide bt709-narrow bt709-wide bt2020-narrow bt2020-wide" ;;
		--format) words=$("$program" formats | sed -n '2,/^$/s/ .*//p') ;;
		--modifier) words=$("$program" formats | sed -n '/^LINEAR/,$s/ .*//p') ;;
		explain) words=$("$program" explain | sed -n 's/^\([a-z-]*\) (.*/\1/p') ;;
		esac
	fi
	# If COMPREPLY is left empty, bash completes file names instead.
	mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _malidp_sim malidp-sim
