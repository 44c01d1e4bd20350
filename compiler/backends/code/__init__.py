"""What the code generators share, and the parts of each."""
