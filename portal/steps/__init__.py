"""What the pages of the 2002 annexes share: steps that are a form and an API route at once, and their tables."""
