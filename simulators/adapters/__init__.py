"""Third-party simulators. Each imports its package only when it runs."""
