"""The running service: the engine, its connections, its timers and its admin API."""
