"""HTTP: metrics, probes, the admin API and the console.

It runs as a process of its own, so that neither a request nor a scrape holds the order loop's GIL.
"""
