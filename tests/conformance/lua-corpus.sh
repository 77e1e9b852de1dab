#!/usr/bin/env bash
# Unpacks the Lua files of Debian's nmap-common and lua-penlight into one cache folder, outside the
# repository, and prints that folder. Nothing is installed. Needs apt-get with its lists updated.
#
#     export LL1GEN_LUA_CORPUS=$(tests/conformance/lua-corpus.sh)
set -euo pipefail

corpus=${XDG_CACHE_HOME:-$HOME/.cache}/ll1gen/lua-corpus

if [[ ! -d $corpus ]]; then
    mkdir -p "$(dirname "$corpus")"
    scratch=$(mktemp -d "$corpus.XXXXXX")
    trap 'rm -rf "$scratch"' EXIT
    cd "$scratch"
    apt-get download -qq -o APT::Sandbox::User="$(id -un)" nmap-common lua-penlight >&2
    for package in *.deb; do
        dpkg-deb --extract "$package" unpacked
    done

    # One flat folder of `.lua` files, each named after its path. Nmap's `.nse` scripts are Lua too.
    mkdir lua
    find unpacked/usr/share -type f \( -name '*.lua' -o -name '*.nse' \) -printf '%P\n' |
        while read -r path; do
            name=${path//\//-}
            mv "unpacked/usr/share/$path" "lua/${name%.lua}.lua"
        done

    # The folder appears whole or not at all; another run may have finished first.
    mv -T lua "$corpus" || [[ -d $corpus ]]
fi

echo "$corpus"
