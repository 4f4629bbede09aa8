"""A trading day as one HTML page."""
