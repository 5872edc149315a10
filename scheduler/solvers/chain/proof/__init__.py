"""The course of a proof: when to bound, branch, narrow or run the beam, and for how many steps."""
