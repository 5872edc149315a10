"""The mixed-integer linear model of a case: solved with CP-SAT, or exported for another solver."""
