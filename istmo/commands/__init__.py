"""The subcommands of `istmo` that call the Python API, one to a module; see `portal.cli`."""
