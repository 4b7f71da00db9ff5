from etcore.cli.summary import closing_summary
from etcore.stages.job import errors_since


def print_summary():
    if Path(RESULTS, "days.csv").exists() and Path(MANIFESTS, NOTES).exists():
        print(closing_summary(STUDY, Path(RESULTS), Path(MANIFESTS, NOTES), listed().days), file=sys.stderr)


def print_errors():
    for message in errors_since(Path(RESULTS, "logs"), STARTED):
        print(message, file=sys.stderr)
