from etcore.cli.summary import closing_summary
from etcore.stages.job import errors_since


def lift_rate_limit():
    """The default limit is meant for a cluster's queue. Its timers wake the scheduler more often with every job."""
    limit = workflow.scheduling_settings.max_jobs_per_timespan
    if workflow.local_exec and limit and (limit.max_jobs, limit.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None


def print_summary():
    if Path(RESULTS, "days.csv").exists() and Path(MANIFESTS, NOTES).exists():
        print(closing_summary(STUDY, Path(RESULTS), Path(MANIFESTS, NOTES), listed().days), file=sys.stderr)


def print_errors():
    for message in errors_since(Path(RESULTS, "logs"), STARTED):
        print(message, file=sys.stderr)
