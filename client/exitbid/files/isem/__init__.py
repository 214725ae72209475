"""The Irish auction's files: parameters, units and offers."""
