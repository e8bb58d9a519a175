"""Results as people read them: numbers and tables as text, and the verdict."""
