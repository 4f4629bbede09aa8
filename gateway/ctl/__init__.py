"""`gateway ctl`: the admin API from a shell."""
