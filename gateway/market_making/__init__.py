"""The regulated market-maker monitor. It measures, and never refuses."""
