#!/bin/sh
# Puts LifeGUI into your applications menu. Run it again if you move this folder.
set -eu
here=$(dirname "$(readlink -f "$0")")
data=${XDG_DATA_HOME:-$HOME/.local/share}
mkdir -p "$data/applications" "$data/icons/hicolor/scalable/apps"
cp "$here/lifegui.svg" "$data/icons/hicolor/scalable/apps/"
# A menu entry escapes these characters twice: for its command line, and as a string.
program=$(printf '%s' "$here/lifegui" | sed 's/["`$\\]/\\&/g; s/\\/\\\\/g; s/%/%%/g')
{
  grep -v '^Exec=' "$here/lifegui.desktop"
  printf 'Exec="%s" %%f\n' "$program"
} >"$data/applications/lifegui.desktop"
echo "LifeGUI is now in your applications menu."
