"""Whole live days under each dispatch policy: `python -m benchmarks.live --help`."""
