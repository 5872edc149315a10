"""The last stage of an import: a table whose meaning is settled becomes values of the case."""
