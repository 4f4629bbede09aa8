"""The console's files, served as they are."""
