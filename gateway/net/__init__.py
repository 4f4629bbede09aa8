"""FIX connections: who may connect and when, and carrying bytes to and from the core."""
