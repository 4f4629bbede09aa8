"""A pre-trade risk gateway for MEFF and SIBE. The modules are private: see docs/compatibility.md."""
