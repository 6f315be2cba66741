"""The results folder: its files, the records in them, and what is left to do."""
