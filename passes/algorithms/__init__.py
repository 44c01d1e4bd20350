"""The algorithms behind the passes: functions on expressions, which know nothing of rules."""
