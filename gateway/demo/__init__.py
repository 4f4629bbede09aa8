"""`gateway demo`: the service, the simulated venue and a trader in one process."""
