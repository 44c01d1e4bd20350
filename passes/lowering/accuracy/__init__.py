"""`--accurate`: the search for forms that lose fewer digits."""
