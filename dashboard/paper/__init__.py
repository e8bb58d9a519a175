"""The paper's 16 figures."""
