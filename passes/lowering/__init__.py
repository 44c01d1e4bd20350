"""The passes of the code generators, from an SAE to what a processor does."""
