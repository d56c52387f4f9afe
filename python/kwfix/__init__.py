"""The launcher of the kwfix command. It has no Python API."""
