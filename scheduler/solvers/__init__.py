"""The scheduling methods, behind one `solve`."""
