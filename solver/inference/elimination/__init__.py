"""Bucket elimination: exact sums in `exact`, and bounds on them in `mini_buckets`."""
