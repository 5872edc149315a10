"""The search of any site, under the price bound: its states, the branch and bound, and the beam."""
