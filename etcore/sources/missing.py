"""Why a day lacks layers that a model needs."""

from collections.abc import Collection, Mapping, Sequence

from etcore.layers.derive import ingredients, with_alternatives


def why_missing(missing: Sequence[str], layers: Collection[str], lacking: Mapping[str, str]) -> str:
    """The causes, in one line. `lacking` says why each layer that a source should have given is not there."""
    if "lst_k" in missing and "lst_k" in lacking:
        return lacking["lst_k"]
    expected = {*layers, *lacking}
    causes = [lacking[each] for name in missing for each in sorted(ingredients(name, expected)) if each in lacking]
    if unsourced := [with_alternatives(name) for name in missing if not ingredients(name, expected)]:
        causes.append(f"no source or constant gives {', '.join(unsourced)}")
    return "; ".join(dict.fromkeys(causes))
