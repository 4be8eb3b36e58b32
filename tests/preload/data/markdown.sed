# Turns a little Markdown into HTML. Run with -E.
s/&/\&amp;/g
s/<([^ >]+@[^ >]+)>/\&lt;\1\&gt;/g
s/^## +(.*)$/<h2>\1<\/h2>/
s/^# +(.*)$/<h1>\1<\/h1>/
s/\*\*([^*]+)\*\*/<b>\1<\/b>/g
s/\*([^*]+)\*/<i>\1<\/i>/g
s/`([^`]+)`/<code>\1<\/code>/g
s/\[([^]]+)\]\(([^)]+)\)/<a href="\2">\1<\/a>/g
/^- /s//<li>/
s/[[:space:]]+$//
:thousands
s/([0-9])([0-9]{3})($|[^0-9])/\1,\2\3/
t thousands
