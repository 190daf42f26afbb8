#!/bin/sh
# Gives this unpacked folder a menu entry and the file association, for the current user alone.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
share=${XDG_DATA_HOME:-$HOME/.local/share}
mkdir -p "$share/applications" "$share/mime/packages" "$share/icons/hicolor/scalable/apps"
cp "$here/tailvine.xml" "$share/mime/packages/"
cp "$here/tailvine.svg" "$share/icons/hicolor/scalable/apps/"
{
    grep -v '^Exec=' "$here/tailvine.desktop"
    printf 'Exec="%s/tailvine-gui" %%f\n' "$here"
} > "$share/applications/tailvine.desktop"
update-mime-database "$share/mime" 2>/dev/null || true
update-desktop-database "$share/applications" 2>/dev/null || true
echo "Tailvine is in your menu."
