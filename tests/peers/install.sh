#!/bin/sh
# Make .venv-peers, in which the tests marked `peers` run other programs' readers.
set -eu
cd "$(dirname "$0")/../.."
stamp=$(cat tests/peers/requirements.txt tests/peers/install.sh | cksum)
[ "$(cat .venv-peers/installed 2>/dev/null)" = "$stamp" ] && exit 0

"${PYTHON:-python3}" -m venv .venv-peers
.venv-peers/bin/pip install --quiet -r tests/peers/requirements.txt
# ConKit pins a scikit-learn that no longer builds, and that its readers do not use.
.venv-peers/bin/pip install --quiet --no-deps --no-build-isolation conkit==0.13.3
echo "$stamp" > .venv-peers/installed
