"""What a user asks for, as plain functions from typed arguments to typed results."""
