"""The passes after the classic nine. Most of them carry out operators."""
