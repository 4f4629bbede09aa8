"""The shipped editions, installed as the package `gateway.editions`."""
