"""Benchmarks: a load driver, two baselines, and the gateway measured beside them."""
