"""What is due, what was heard, readiness and alarms. Nothing here touches a port."""
