"""A sweep's YAML file, and the checked form that it takes."""
