"""Find each day's input files."""

from pathlib import Path

from etcore.config.study import Study
from etcore.planning.manifests import write_manifests
from etcore.planning.plan import Plan


def list_inputs(*, study: Study, marker: Path) -> Plan:
    """Writes the manifests. The archives are asked only about days that they were not asked about before."""
    return write_manifests(study=study, marker=marker)
