"""From the days that were seen to every day: filling, demand, totals and intervals."""
