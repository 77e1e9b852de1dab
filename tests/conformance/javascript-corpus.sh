#!/usr/bin/env bash
# Unpacks the JavaScript of a few Debian packages, minified files among them, into one cache folder
# outside the repository, and prints that folder. Nothing is installed. Needs apt-get with its lists
# updated.
#
#     export LL1GEN_JAVASCRIPT_CORPUS=$(tests/conformance/javascript-corpus.sh)
set -euo pipefail

corpus=${XDG_CACHE_HOME:-$HOME/.cache}/ll1gen/javascript-corpus

if [[ ! -d $corpus ]]; then
    mkdir -p "$(dirname "$corpus")"
    scratch=$(mktemp -d "$corpus.XXXXXX")
    trap 'rm -rf "$scratch"' EXIT
    cd "$scratch"
    apt-get download -qq -o APT::Sandbox::User="$(id -un)" \
        libjs-jquery libjs-d3 libjs-bootstrap5 node-acorn node-postcss node-undici >&2
    for package in *.deb; do
        dpkg-deb --extract "$package" unpacked
    done

    # One flat folder, each file named after its path.
    mkdir javascript
    find unpacked/usr/share -type f \( -name '*.js' -o -name '*.mjs' -o -name '*.cjs' \) -printf '%P\n' |
        while read -r path; do
            mv "unpacked/usr/share/$path" "javascript/${path//\//-}"
        done

    # The folder appears whole or not at all; another run may have finished first.
    mv -T javascript "$corpus" || [[ -d $corpus ]]
fi

echo "$corpus"
