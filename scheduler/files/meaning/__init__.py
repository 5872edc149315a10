"""The third stage of an import. Whatever could change the figures is understood, or else asked about."""
