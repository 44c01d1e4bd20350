"""`saec reduce`: the smallest input that still passes a test."""
