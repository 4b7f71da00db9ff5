"""The figures of docs/speed.md, on synthetic input of full size: `python -m benchmarks.speed`."""
