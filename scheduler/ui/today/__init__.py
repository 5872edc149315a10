"""The Today page: the morning's entries, and the record of earlier mornings."""
