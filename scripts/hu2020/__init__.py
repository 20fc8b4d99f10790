"""The parts of scripts/reproduce_hu2020."""
