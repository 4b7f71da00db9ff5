"""Which days, files, jobs and resources a study has."""
