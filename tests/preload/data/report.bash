#!/bin/bash
# Sums up a web server's log, read from standard input.

request='^([0-9.]+) - ([^ ]+) \[([0-9]+)/([A-Za-z]+)/([0-9]{4})[^]]*\] "([A-Z]+) ([^ ?]+)(\?[^ ]*)? [^"]*" ([0-9]{3}) ([0-9]+)'
declare -A bytes
others=0

while IFS= read -r line; do
    if [[ $line =~ $request ]]; then
        key="${BASH_REMATCH[3]} ${BASH_REMATCH[4]} ${BASH_REMATCH[6]} ${BASH_REMATCH[7]} ${BASH_REMATCH[8]}"
        bytes[$key]=$((${bytes[$key]:-0} + BASH_REMATCH[10]))
    else
        others=$((others + 1))
    fi
done

for key in "${!bytes[@]}"; do
    echo "$key: ${bytes[$key]}"
done
echo "$others other lines"
