"""The search of a chain, in which every stream passes every unit. It bounds each unit alone."""
