"""Subcommands of `istmo`; see `portal.cli`. Those of this package call the Python API, from `istmo/commands`."""
