"""The admin API's readings and actions. A new file here is found by itself."""
