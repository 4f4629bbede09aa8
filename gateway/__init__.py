"""A pre-trade risk gateway for MEFF and SIBE. Its modules are private to the command."""

VERSION = "0.2.0"
