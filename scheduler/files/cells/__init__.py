"""The first stage of reading: the bytes of a file become sheets of cells. Nothing here knows what a cell means."""
