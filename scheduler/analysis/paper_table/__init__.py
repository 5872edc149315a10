"""The paper's 25 cases, solved again and set beside its published results."""
