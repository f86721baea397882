# Sourced by the other scripts: moves to the project's root, and makes and enters .venv.
set -euo pipefail
if [ -n "${BLOCKLANG_DATA:-}" ]; then
    BLOCKLANG_DATA=$(cd "$BLOCKLANG_DATA" && pwd)
    export BLOCKLANG_DATA
fi
cd "$(dirname "${BASH_SOURCE[0]}")/.."
[ -x .venv/bin/python ] || python3 -m venv .venv
if ! cmp -s scripts/requirements.txt .venv/requirements.txt; then
    .venv/bin/python -m pip install --quiet --disable-pip-version-check -r scripts/requirements.txt
    cp scripts/requirements.txt .venv/requirements.txt
fi
export VIRTUAL_ENV=$PWD/.venv PATH=$PWD/.venv/bin:$PATH
target=${CARGO_TARGET_DIR:-$PWD/target}
