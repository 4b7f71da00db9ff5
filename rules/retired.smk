# Rules of earlier releases whose work `walk_days` now does. Their names stay, and stand for the totals.
for retired in ("note_history", "follow_root_zone", "note_soil"):

    rule:
        name:
            retired
        input:
            expand(rules.sum_months.output.netcdf, model=SUMMED),
