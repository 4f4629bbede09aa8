"""BME's instructions as data, and the limits that they give each instrument."""
