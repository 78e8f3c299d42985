#!/usr/bin/env bash
# Installs the peers of `npm run bench -- --only race` in the user's cache. It needs Go and Python 3.
set -euo pipefail

TOOLS=${XDG_CACHE_HOME:-$HOME/.cache}/hyperferry-race

GOBIN=$TOOLS/bin go install github.com/schollz/croc/v10@v10.7.0
python3 -m venv "$TOOLS"
"$TOOLS/bin/pip" install --quiet --disable-pip-version-check \
  magic-wormhole==0.24.0 magic-wormhole-mailbox-server==0.8.0 magic-wormhole-transit-relay==0.5.0
echo "Installed in $TOOLS"
