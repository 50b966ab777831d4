"""All that can put a test on air, and nothing else. Start with ``claim.py``."""
