"""The Files page: what comes in, and what goes out."""
