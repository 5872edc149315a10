"""Lower bounds on the cost still to come, from each unit alone, and the memo and windows that serve them."""
