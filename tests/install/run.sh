#!/usr/bin/env bash
# Installs the last commit into two new environments outside the checkout, and runs the demo there as a new user would:
# from a git URL, and from a wheel in a folder with spaces and accents, as a user who is not root. The wheel also runs the
# quick start.
set -euo pipefail

checkout=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'wait; rm -rf "$work"' EXIT
chmod 755 "$work"
unset PYTHONPATH
git clone --quiet "$checkout" "$work/clone"
cd "$work"

python=$(command -v python)
their_python=$python
as_user=()
if ((EUID == 0)); then
    as_user=(setpriv --reuid nobody --regid nogroup --clear-groups)
    # Ours may lie in root's home. setpriv itself could still start it there, so env does.
    "${as_user[@]}" env "$(realpath "$python")" -c '' 2>/dev/null || their_python=/usr/bin/python3
fi

pip_install() { # PYTHON FOLDER REQUIREMENT
    "$1" -m venv --without-pip "$2/env"
    PIP_PYTHON="$2/env" "$python" -m pip install --quiet --no-compile --constraint clone/envs/requirements.txt "$3"
}

run_in() { # FOLDER COMMANDS [PROGRAM that changes the user]
    local folder=$1 commands=$2
    shift 2
    "$@" env --ignore-environment --chdir "$folder" HOME="$folder" LANG=C.UTF-8 PATH="$folder/env/bin:/usr/bin:/bin" \
        bash -c "$commands"
    grep --quiet '<canvas' "$folder"/study/results/*/report.html
}

from_git() {
    pip_install "$python" "$work/plain" "git+file://$work/clone"
    run_in "$work/plain" 'etcore init study && cd study && etcore run --cores 2'
}

from_wheel() {
    local folder="$work/Estación del Río Salado"
    "$python" -m pip wheel --quiet --no-deps --wheel-dir dist ./clone
    "$python" -m zipfile --list dist/*.whl | cut --delimiter ' ' --fields 1 | sed 's,^etcore/workflow/,,' | sort >carried
    git -C clone ls-files etcore Snakefile config envs profiles rules scripts | sort | comm -23 - carried >lacking
    [[ ! -s lacking ]] || { sed 's/^/the wheel lacks /' lacking; return 1; }
    pip_install "$their_python" "$folder" dist/*.whl
    ((EUID != 0)) || chown --recursive --no-dereference nobody "$folder"
    run_in "$folder" 'etcore init study && cd study && etcore run --cores 2' "${as_user[@]}"
    # The quick start, from a file of fields. Only the stand-in archives come from the checkout.
    ETCORE_TEST_COMMAND="$folder/env/bin/etcore" "$python" -m pytest --quiet --basetemp "$work/fields" \
        clone/tests/workflow/test_docs.py -k quick_starts
}

declare -A started
for way in from_git from_wheel; do
    "$way" &>"$way.log" &
    started[$way]=$!
done
failed=0
for way in "${!started[@]}"; do
    if wait "${started[$way]}"; then
        echo "$way: the run ended with its report"
    else
        echo "$way failed:" >&2
        tail --lines 40 "$way.log" >&2
        failed=$((failed + 1))
    fi
done
((failed == 0))
