#!/bin/sh
# A compiler launcher. Clang 19 now and then crashes while it writes a module, on input that it
# compiles the next time. This tries up to three times; ordinary errors are passed on at once.
for attempt in 1 2 3; do
  output=$("$@" 2>&1)
  status=$?
  case $output in
  *"PLEASE submit a bug report"*) ;;
  *) break ;;
  esac
done
[ -z "$output" ] || printf '%s\n' "$output" >&2
exit $status
