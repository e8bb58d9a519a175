"""The lessons, their Markdown format, and the numbers and mathematics in their text."""
