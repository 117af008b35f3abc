#!/bin/sh
# Put Arborcast in this user's menu, and let it open .arborcast files. It stays where it is.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
mkdir -p "$data/applications" "$data/mime/packages" "$data/icons/hicolor/scalable/apps"
cat "$here/arborcast.svg" >"$data/icons/hicolor/scalable/apps/arborcast.svg"
cat "$here/arborcast.xml" >"$data/mime/packages/arborcast.xml"
program=$(printf '%s' "$here/arborcast-gui" | sed 's/\\/\\\\\\\\/g; s/["`$]/\\\\&/g; s/%/%%/g')
{
    grep -v '^Exec=' "$here/arborcast.desktop"
    printf 'Exec="%s" %%f\n' "$program"
} >"$data/applications/arborcast.desktop"
if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$data/applications"; fi
echo "Arborcast is in the menu."
