"""The depth-first branch and bound over days: its nodes, and the loop that walks them."""
