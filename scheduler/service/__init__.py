"""The process that works a station: its ports, its passes and its notifications."""
