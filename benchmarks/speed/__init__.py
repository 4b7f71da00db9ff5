"""Time, memory and disk, on synthetic input of full size: `python -m benchmarks.speed`."""
